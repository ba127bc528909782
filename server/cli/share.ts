import { renderUnicodeCompact } from 'uqr';
import { counted } from '../../shared/format.ts';
import { tell, wantsColor, writeOut } from '../terminal/output.ts';
import type { CommonOptions } from './options.ts';
import { withClient } from './running.ts';

export async function run(
  _args: string[],
  options: CommonOptions & { revoke?: boolean },
): Promise<number> {
  const { links, isOnNetwork, viewers } = await withClient(options, async (client) => ({
    ...(await client.share(options.revoke)),
    viewers: (await client.state()).viewers,
  }));
  if (options.revoke) tell('The old link no longer works, and those who used it are disconnected.');
  await writeOut(`${links.join('\n')}\n`);

  // Its colours are set outright, because a scanner wants dark on light whatever the terminal's theme.
  const code = renderUnicodeCompact(links[0] ?? '', { border: 2 });
  await writeOut(
    `${wantsColor(process.stdout, options.disableColor) ? code.replace(/.+/g, '\x1b[97;40m$&\x1b[0m') : code}\n`,
  );
  tell(
    isOnNetwork
      ? `Anyone with this link can read the logs, over plain http. Now watching: ${counted(viewers ?? 0, 'viewer')}.`
      : 'Only this machine, or a tunnel to it, can open this link. For teammates, start with --lan.',
  );
  return 0;
}
