import { chmodSync, existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { dirname, join } from 'node:path';
import type { IPty } from 'node-pty';
import { drainDescriptor } from './drain.ts';
import type { Ending } from './ending.ts';
import { commandLine, LaunchError, type Launch, type Leader, type OnOutput } from './launch.ts';
import { isExecutable } from './programs.ts';

/** Wide, so that programs leave it to each reader to wrap their lines. */
const COLUMNS = 120;
const ROWS = 40;

/** The insides of node-pty 1.1.0, which package.json pins for this reason. */
type Terminal = IPty & { fd: number; _socket: Socket };

/** node-pty publishes the helper that it spawns through on macOS without the right to run it. */
export function mendSpawnHelper(packageFolder: string): void {
  const helper = join(packageFolder, 'prebuilds', `darwin-${process.arch}`, 'spawn-helper');
  if (existsSync(helper) && !isExecutable(helper)) chmodSync(helper, 0o755);
}

async function loadNodePty(): Promise<typeof import('node-pty')> {
  const nodePty = await import('node-pty').catch(() => {
    throw new LaunchError(
      'tty = true needs the node-pty package, which is missing or was not built. ' +
        'Run "npm install node-pty" with a C++ compiler at hand, or remove tty = true',
    );
  });
  if (process.platform === 'darwin') {
    mendSpawnHelper(dirname(createRequire(import.meta.url).resolve('node-pty/package.json')));
  }
  return nodePty;
}

export async function spawnOnPty(launch: Launch, onOutput: OnOutput): Promise<Leader> {
  const [program, args] = commandLine(launch);
  const { spawn } = await loadNodePty();
  const options = { name: 'xterm-256color', cols: COLUMNS, rows: ROWS, encoding: null };
  const terminal = spawn(program, args, {
    ...options,
    cwd: launch.cwd,
    env: launch.env,
  }) as Terminal;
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
    terminal: terminal.fd,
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
