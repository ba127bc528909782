import { setTimeout as sleep } from 'node:timers/promises';
import { birthOf } from '../../process/process-table.ts';
import { clearStaleLocks, lockHolder } from '../../runtime/lock.ts';
import { tell } from '../../terminal/output.ts';
import type { CommonOptions } from '../options.ts';
import { projectAround } from '../client/running.ts';

const POLL_MS = 20;

export async function run(_args: string[], options: CommonOptions): Promise<number> {
  const folder = projectAround(options);
  // The lock proves whose pid it is; the one in a stale server.json may be anyone's by now.
  const pid = lockHolder(folder.path);
  if (pid !== undefined) {
    const birth = birthOf(pid);
    // The server may have been suspended with Ctrl-Z, and must be continued to act on SIGTERM.
    process.kill(pid, 'SIGCONT');
    process.kill(pid, 'SIGTERM');
    while (birth !== undefined && birthOf(pid) === birth) await sleep(POLL_MS);
  }
  if (lockHolder(folder.path) === undefined) folder.withdraw();
  clearStaleLocks(folder.path);
  tell(pid === undefined ? 'This project is not running.' : 'Stopped.');
  return 0;
}
