import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '../../shared/feed/client.ts';
import { Typist } from '../../shared/feed/typist.ts';
import { tell, writeOut } from '../terminal/output.ts';
import { openPrompt } from './console.ts';
import type { CommonOptions } from './options.ts';
import { withClient } from './running.ts';

/** Ctrl-], as in telnet. Ctrl-C and Ctrl-D belong to the process. */
const DETACH_KEY = '\x1d';

/** After piped input has ended, how long the process has to answer it. */
const LINGER_MS = 500;

/** Colours off, cursor shown, no mouse reports, no bracketed paste, and the normal screen. */
const RESTORE_TERMINAL = '\x1b[0m\x1b[?25h\x1b[?1000;1002;1003;1006;2004l\x1b[?1047l';

export function run([name = '']: string[], options: CommonOptions): Promise<number> {
  return withClient(options, async (client) => {
    const { stdin, stdout } = process;
    const source = (await client.state()).sources.find((each) => each.name === name);
    if (source?.kernel) return openPrompt(client, source, options);
    // A process on pipes has no terminal to edit its lines, so ours goes on doing that.
    const isRaw = Boolean(source?.tty && stdin.isTTY);
    const output = await client.terminal(name, undefined, !isRaw || !stdout.isTTY);
    tell(`Attached to ${name}. ${isRaw ? 'Ctrl-]' : 'Ctrl-C'} detaches, and leaves it running.`);

    if (isRaw) {
      stdin.setRawMode(true);
      const resize = (): void =>
        void client.resize(name, stdout.columns, stdout.rows).catch(() => undefined);
      stdout.on('resize', resize);
      resize();
    }
    try {
      const interrupted = new Promise((resolve) => process.once('SIGINT', resolve));
      const ended = await Promise.race([
        show(output),
        forwardInput(client, name, isRaw),
        interrupted,
      ]);
      if (isRaw) await writeOut(RESTORE_TERMINAL);
      tell(ended === true ? `\n${name} has ended.` : '\nDetached.');
      return 0;
    } finally {
      if (isRaw) stdin.setRawMode(false);
    }
  });
}

/** Gives whether the output came to its end. */
async function show(output: AsyncIterable<Uint8Array>): Promise<boolean> {
  for await (const bytes of output) if (!(await writeOut(bytes))) return false;
  return true;
}

async function forwardInput(client: Client, name: string, isRaw: boolean): Promise<void> {
  const typist = new Typist(client, name);
  for await (const text of process.stdin.setEncoding('utf8').iterator({ destroyOnReturn: false })) {
    const detachAt = isRaw ? text.indexOf(DETACH_KEY) : -1;
    await typist.type(detachAt < 0 ? text : text.slice(0, detachAt));
    if (detachAt >= 0) return;
  }
  await sleep(LINGER_MS);
}
