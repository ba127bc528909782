import { execFileSync, spawn } from 'node:child_process';
import { closeSync, constants, mkdtempSync, openSync, rmdirSync, rmSync } from 'node:fs';
import { Socket, type OnReadOpts, type SocketConstructorOpts } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { endingOf, pidOf } from './child.ts';
import { roomFor } from './descriptor-budget.ts';
import { drainDescriptor } from './drain.ts';
import { commandLine, type Launch, type Leader, type OnOutput } from './launch.ts';

interface Pipe {
  read: number;
  write: number;
}

type Pipes = Record<'stdin' | 'stdout' | 'stderr', Pipe>;

/** Making pipes takes a process of its own, so it is done for several runs at once. */
const RUNS_PER_BATCH = 8;
const DESCRIPTORS_PER_RUN = 6;
const spare: Pipes[] = [];

/**
 * Node's own "pipes" are sockets, on which opening /dev/stdout or /dev/stdin fails. It has no call
 * for a real pipe, so these are named ones whose names are gone before anything uses them.
 */
function takePipes(): Pipes {
  const ready = spare.pop();
  if (ready) return ready;

  const fitting = Math.floor(roomFor('source') / DESCRIPTORS_PER_RUN);
  const runs = Math.max(1, Math.min(fitting, RUNS_PER_BATCH));
  const folder = mkdtempSync(join(tmpdir(), 'jaffle-'));
  const opened: number[] = [];
  const openEnd = (name: number, flags: number): number => {
    const descriptor = openSync(join(folder, String(name)), flags);
    opened.push(descriptor);
    return descriptor;
  };
  const open = (name: number): Pipe => ({
    // In this order neither waits for the other end. Node makes a child's own ends block again.
    read: openEnd(name, constants.O_RDONLY | constants.O_NONBLOCK),
    write: openEnd(name, constants.O_WRONLY),
  });
  const names = Array.from({ length: 3 * runs }, (_, name) => String(name));
  try {
    const env = { PATH: `/usr/bin:/bin:${process.env.PATH}` };
    // Waiting for it here keeps processes starting in the order that they were asked for.
    execFileSync('mkfifo', names, { cwd: folder, env, stdio: 'ignore' });
    for (let first = 0; first < names.length; first += 3) {
      spare.push({ stdin: open(first), stdout: open(first + 1), stderr: open(first + 2) });
    }
  } catch (error) {
    spare.length = 0;
    for (const descriptor of opened) closeSync(descriptor);
    throw error;
  } finally {
    // The pipes are removed by name, since listing the folder would take a descriptor.
    for (const name of names) rmSync(join(folder, name), { force: true });
    rmdirSync(folder);
  }
  return takePipes();
}

const READ_BUFFER = Buffer.allocUnsafeSlow(64 * 1024);

/**
 * Reads a pipe into one buffer, where Node would make one for each read. It reads once in each turn
 * of the event loop, where Node would read 32 times, and a flood would starve whoever we write to.
 */
function readPipe(fd: number, deliver: (bytes: Buffer) => unknown): Socket {
  const callback = (length: number): boolean => {
    const easesOff = deliver(READ_BUFFER.subarray(0, length)) === true;
    const mayHaveMore = length >= READ_BUFFER.length / 2;
    if (mayHaveMore) (easesOff ? setTimeout : setImmediate)(() => socket.resume());
    return !mayHaveMore;
  };
  // Node's types know `onread` only as an option of `connect`.
  const options: SocketConstructorOpts & { onread: OnReadOpts } = {
    fd,
    writable: false,
    onread: { buffer: READ_BUFFER, callback },
  };
  const socket = new Socket(options);
  return socket;
}

/** Starts a command on real pipes. */
export async function spawnOnFifos(launch: Launch, onOutput: OnOutput): Promise<Leader> {
  const [program, args] = commandLine(launch);
  const pipes = takePipes();
  const input = new Socket({ fd: pipes.stdin.write, readable: false }).on('error', () => undefined);
  const outputs = (['stdout', 'stderr'] as const).map((stream) => {
    const descriptor = pipes[stream].read;
    const deliver = (bytes: Buffer): unknown => onOutput(stream, bytes);
    // The pipe stays open after the run, because a daemon that inherited it would die if it were
    // closed.
    const socket = readPipe(descriptor, deliver);
    return { descriptor, deliver, socket: socket.on('error', () => undefined) };
  });

  const stdio = [pipes.stdin.read, pipes.stdout.write, pipes.stderr.write];
  try {
    const child = spawn(program, args, { cwd: launch.cwd, env: launch.env, stdio, detached: true });
    const exited = endingOf(child);
    return {
      pid: await pidOf(child),
      exited,
      write: (bytes) => void input.write(bytes),
      resize: () => undefined,
      drain() {
        input.destroy();
        for (const { socket, descriptor, deliver } of outputs) {
          if (!socket.destroyed) drainDescriptor(descriptor, deliver);
          socket.unref();
        }
      },
    };
  } catch (error) {
    input.destroy();
    throw error;
  } finally {
    stdio.forEach((descriptor) => closeSync(descriptor));
  }
}
