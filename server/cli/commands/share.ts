import { renderUnicodeCompact } from 'uqr';
import type { Client } from '../../../shared/feed/client.ts';
import { counted } from '../../../shared/wording/format.ts';
import type { Share } from '../../../shared/protocol.ts';
import { tell, wantsColor, writeOut } from '../../terminal/output.ts';
import type { CommonOptions } from '../options.ts';
import { withClient } from '../client/running.ts';

interface ShareOptions extends CommonOptions {
  revoke?: boolean;
  /** True after `--lan`, false after `--no-lan`, and absent if neither flag is given. */
  lan?: boolean;
}

const WHAT_OPENING_MEANS = `Opening the dashboard to your network. This means:
  - Anyone there with the link can read all the logs, earlier runs too. They can run nothing.
  - It is plain http, so whoever can watch the network can read along.
  - It lasts until the project stops, or until "jaffle share --no-lan".`;

export async function run(_args: string[], options: ShareOptions): Promise<number> {
  const { links, isOnNetwork, isOpen, viewers } = await withClient(options, async (client) => {
    const share = await change(client, options);
    // Closing may have taken away the address that this command is using.
    return { ...share, viewers: share.isOnNetwork ? (await client.state()).viewers : 0 };
  });
  await writeOut(`${links.join('\n')}\n`);

  if (isOnNetwork) {
    await writeOut(qrCode(links[0] ?? '', wantsColor(process.stdout, options.disableColor)));
    tell(
      `Anyone with this link can read the logs, over plain http. Now watching: ${counted(viewers ?? 0, 'viewer')}.`,
    );
  } else if (isOpen) {
    tell('This machine is on no network. Once it has joined one, "jaffle share" prints the link.');
  } else {
    tell(
      'Only this machine, or a tunnel to it, can open this link. For teammates, run "jaffle share --lan".',
    );
  }
  return 0;
}

/** Does what the flags ask for. An old link is revoked before the network can use it. */
async function change(client: Client, { revoke, lan }: ShareOptions): Promise<Share> {
  const before = await client.share(revoke);
  if (revoke) tell('The old link no longer works, and those who used it are disconnected.');
  if (lan === undefined) return before;

  if (lan === before.isOpen) tell(`It is already ${lan ? 'open' : 'closed'} to your network.`);
  else if (lan) tell(WHAT_OPENING_MEANS);
  const after = await client.setOpenToNetwork(lan);
  if (before.isOpen && !lan)
    tell('It is closed to your network, and those who came over it are disconnected.');
  return after;
}

/**
 * Draws a link as a QR code. Its colours are set explicitly, because a scanner wants dark on light
 * whatever the terminal's theme.
 */
function qrCode(link: string, hasColor: boolean): string {
  const code = renderUnicodeCompact(link, { border: 2 });
  return `${hasColor ? code.replace(/.+/g, '\x1b[97;40m$&\x1b[0m') : code}\n`;
}
