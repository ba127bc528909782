import type { Socket } from 'node:net';
import type { IPty } from 'node-pty';
import { messageOf } from '../../shared/wording/errors.ts';
import { drainDescriptor } from './drain.ts';
import type { Ending } from './ending.ts';
import { commandLine, LaunchError, type Launch, type Leader, type OnOutput } from './launch.ts';

/** The terminal's width. It is wide so that programs leave the wrapping of lines to each reader. */
export const COLUMNS = 120;
const ROWS = 40;

/** The insides of node-pty, whose version package.json pins for this reason. */
type Pty = IPty & {
  fd: number;
  _socket: Socket & { _handle: { setBlocking(blocking: boolean): void } };
};

function loadNodePty(): Promise<typeof import('node-pty')> {
  return import('node-pty').catch(() => {
    throw new LaunchError(
      'tty = true needs the node-pty package, which is missing or was not built. Run ' +
        '"npm install node-pty --build-from-source" with a C++ compiler at hand, or remove tty = true',
    );
  });
}

export async function spawnOnPty(launch: Launch, onOutput: OnOutput): Promise<Leader> {
  const [program, args] = commandLine(launch);
  const { spawn } = await loadNodePty();
  const options = { name: 'xterm-256color', cols: COLUMNS, rows: ROWS, encoding: null };
  let terminal: Pty;
  try {
    terminal = spawn(program, args, { ...options, cwd: launch.cwd, env: launch.env }) as Pty;
  } catch (error) {
    // node-pty's errors have no code that would tell these causes apart.
    throw new LaunchError(
      `no terminal could be opened (${messageOf(error)}). Close other terminals, ` +
        'raise "ulimit -n" or "ulimit -u", or remove tty = true',
    );
  }
  const socket = terminal._socket;
  const deliver = (bytes: Buffer): void => void onOutput('stdout', bytes);
  socket.on('data', deliver);

  // node-pty closes the terminal with output still in it, so the last lines would be lost.
  const destroy = socket.destroy.bind(socket);
  socket.destroy = (error) => {
    if (!socket.destroyed) drainDescriptor(terminal.fd, deliver);
    return destroy(error);
  };

  return {
    pid: terminal.pid,
    terminal: {
      lend(spawnChild) {
        if (socket.destroyed) return spawnChild('ignore');
        try {
          return spawnChild(terminal.fd);
        } finally {
          // libuv makes a descriptor blocking when it passes it to a child, and the two share that
          // mode. Reading a blocking terminal would freeze the whole server.
          socket._handle.setBlocking(false);
        }
      },
    },
    exited: new Promise<Ending>((resolve) => {
      terminal.onExit(({ exitCode, signal }) =>
        resolve(signal ? { kind: 'signalled', signal } : { kind: 'exited', code: exitCode }),
      );
    }),
    write: (input) => void (socket.destroyed || terminal.write(input)),
    resize: (columns, rows) => void (socket.destroyed || terminal.resize(columns, rows)),
    drain: () => void socket.destroy(),
  };
}
