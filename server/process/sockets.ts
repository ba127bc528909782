import { spawn } from 'node:child_process';
import { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { endingOf, pidOf } from './child.ts';
import { MAX_DRAINED_BYTES } from './drain.ts';
import { commandLine, type Launch, type Leader, type OnOutput } from './launch.ts';

/** A read this large is taken for part of a flood. */
const FLOOD_BYTES = 32 * 1024;

/** Starts a command on what Node calls pipes, which are pairs of sockets. */
export async function spawnOnSockets(launch: Launch, onOutput: OnOutput): Promise<Leader> {
  const [program, args] = commandLine(launch);
  const child = spawn(program, args, { cwd: launch.cwd, env: launch.env, detached: true });
  const exited = endingOf(child);
  const pid = await pidOf(child);
  const input = child.stdin.on('error', () => undefined);

  let received = 0;
  let isDraining = false;
  const outputs = (['stdout', 'stderr'] as const).map((stream) => {
    const socket = child[stream].on('error', () => undefined);
    return socket.on('data', (bytes: Buffer) => {
      received += bytes.length;
      const easesOff = onOutput(stream, bytes) === true;
      if (isDraining || bytes.length < FLOOD_BYTES) return;
      // Node would read 32 times in a row, and a flood would starve whoever we write to.
      socket.pause();
      (easesOff ? setTimeout : setImmediate)(() => socket.resume());
    });
  });

  return {
    pid,
    exited,
    write: (bytes) => void input.write(bytes),
    resize: () => undefined,
    async drain() {
      input.destroy();
      isDraining = true;
      for (const socket of outputs) socket.resume();
      // The event loop reads all that is ready between two turns. If that is nothing, they are empty.
      await nextTurn();
      const limit = received + MAX_DRAINED_BYTES;
      for (let before = -1; before < received && received < limit; await nextTurn())
        before = received;
      isDraining = false;
      // The sockets stay open, because a daemon that inherited them would die if they were closed.
      for (const socket of outputs) if (socket instanceof Socket) socket.unref();
    },
  };
}
