import { attach } from '../../terminal/attachment.ts';
import { openPrompt } from './console.ts';
import type { CommonOptions } from '../options.ts';
import { withClient } from '../client/running.ts';

export function run([name = '']: string[], options: CommonOptions): Promise<number> {
  return withClient(options, async (client) => {
    const { stdin } = process;
    const source = (await client.state()).sources.find((each) => each.name === name);
    if (source?.kernel) return openPrompt(client, source, options);
    // A process on pipes has no terminal to edit its lines, so ours goes on doing that.
    const isRaw = Boolean(source?.tty && stdin.isTTY);
    const leave = new AbortController();
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => leave.abort());
    if (isRaw) stdin.setRawMode(true);
    try {
      await attach(client, name, isRaw, leave.signal);
      return 0;
    } finally {
      if (isRaw) stdin.setRawMode(false);
    }
  });
}
