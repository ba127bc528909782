// Who listens on which TCP port, as far as the system tells.
import { execFile } from 'node:child_process';
import { readdir, readFile, readlink } from 'node:fs/promises';
import { hasRoomFor } from './descriptor-budget.ts';
import { platform } from './platform.ts';

/** lsof usually answers in a tenth of a second, but a network drive that is gone can hold it up. */
const LSOF_TIMEOUT_MS = 5000;

/** macOS keeps lsof in /usr/sbin, which is not on every PATH. */
export const lsofOptions = (): { env: NodeJS.ProcessEnv; timeout: number } => ({
  env: { PATH: `${process.env.PATH}:/usr/sbin` },
  timeout: LSOF_TIMEOUT_MS,
});

/** The state of a listening socket in /proc/net/tcp. */
const LISTENING = '0A';

export interface Listener {
  port: number;
  /** Tells this socket from a later one on the same port. */
  socket: string;
  /** Its process, if that is one which we may look into. */
  pid?: number;
  program?: string;
}

/**
 * All listening sockets. Finding their processes is the slow part, so only those among `suspects` are looked for.
 * It gives nothing if the system cannot be asked now.
 */
export async function listeners(suspects: number[] = []): Promise<Listener[] | undefined> {
  if (!hasRoomFor('errand')) return undefined;
  return (platform.hasProc ? fromProc(suspects) : fromLsof()).catch(() => undefined);
}

async function fromProc(suspects: number[]): Promise<Listener[]> {
  // A machine without IPv6 has no /proc/net/tcp6.
  const tables =
    (await readFile('/proc/net/tcp', 'latin1')) +
    (await readFile('/proc/net/tcp6', 'latin1').catch(() => ''));
  const found = new Map<string, Listener>();
  for (const line of tables.split('\n')) {
    const [, address = '', , state, , , , , , inode] = line.trim().split(/\s+/);
    const socket = `socket:[${inode}]`;
    if (state === LISTENING) found.set(socket, { port: parseInt(address.slice(-4), 16), socket });
  }
  for (const pid of found.size > 0 ? suspects : []) {
    const descriptors = await readdir(`/proc/${pid}/fd`).catch(() => []);
    const targets = await Promise.all(
      descriptors.map((each) => readlink(`/proc/${pid}/fd/${each}`).catch(() => '')),
    );
    for (const listener of targets.flatMap((target) => found.get(target) ?? [])) {
      listener.pid ??= pid;
      // A program may rename its first thread, but its first argument is still what the user knows it by.
      const [program = ''] = (await readFile(`/proc/${pid}/cmdline`, 'utf8').catch(() => '')).split(
        /[\0 ]/,
      );
      listener.program ??= program.slice(program.lastIndexOf('/') + 1).replace(/\p{Cc}|:$/gu, '');
    }
  }
  return [...found.values()];
}

async function fromLsof(): Promise<Listener[]> {
  // lsof fails when nothing listens, so its exit code is ignored.
  const output = await new Promise<string>((resolve) =>
    execFile('lsof', ['-nPw', '-iTCP', '-sTCP:LISTEN', '-Fpcn'], lsofOptions(), (_, stdout) =>
      resolve(stdout),
    ),
  );
  const found: Listener[] = [];
  let [pid, program] = [0, ''];
  for (const line of output.split('\n')) {
    const value = line.slice(1);
    if (line.startsWith('p')) pid = Number(value);
    else if (line.startsWith('c')) program = value;
    else if (line.startsWith('n'))
      found.push({
        port: Number(value.split(':').at(-1)),
        socket: `${pid} ${value}`,
        pid,
        program,
      });
  }
  return found;
}
