import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '../../../shared/feed/client.ts';
import { suggest } from '../../../shared/hcl/diagnostic.ts';

import type { SourceState } from '../../../shared/protocol.ts';
import { wantsColor } from '../../terminal/output.ts';
import { Prompt } from '../../terminal/prompt.ts';
import { UserError } from '../../user-error.ts';
import type { CommonOptions } from '../options.ts';
import { withClient } from '../client/running.ts';

const POLL_MS = 50;

export function run([name]: string[], options: CommonOptions): Promise<number> {
  return withClient(options, async (client) => {
    const { sources } = await client.state();
    const kernels = sources.filter(({ kind }) => kind === 'kernel');
    const source =
      name === undefined && kernels.length === 1
        ? kernels[0]
        : sources.find((each) => each.name === name);
    if (source?.kernel) return openPrompt(client, source, options);
    const remedy = suggest(
      name ?? '',
      kernels.map((each) => each.name),
      'Add one: kernel "py" {}',
    );
    throw new UserError(
      `${name === undefined ? 'Name a kernel' : `There is no kernel "${name}"`}. ${remedy}`,
      2,
    );
  });
}

/** Starts a kernel or an app if it is down, and waits until it is ready for a prompt. */
async function bringUp(client: Client, { name, kernel }: SourceState): Promise<void> {
  const names = [...new Set([kernel ?? name, name])];
  for (const each of names) await client.control(each, 'start');
  for (; ; await sleep(POLL_MS)) {
    const { sources } = await client.state();
    const down = sources.find(
      (each) => names.includes(each.name) && ['failed', 'stopped'].includes(each.state),
    );
    if (down) throw new UserError(`"${down.name}" is not running: ${down.detail ?? down.state}`);
    // This waits for the kernel's other apps too, so that their variables are there from the first
    // line.
    const isComing = ({ kernel: own, state }: SourceState): boolean =>
      own === kernel && ['waiting', 'starting', 'stopping', 'backoff'].includes(state);
    if (!sources.some(isComing)) return;
  }
}

/** A prompt in a kernel, or an app's own. With input from a pipe, the exit code says whether all of it ran. */
export async function openPrompt(
  client: Client,
  source: SourceState,
  options: CommonOptions,
): Promise<number> {
  await bringUp(client, source);
  const prompt = new Prompt(client, source, wantsColor(process.stdout, options.disableColor));
  const ok = await prompt.run();
  return ok || process.stdin.isTTY ? 0 : 1;
}
