import { closeSync, constants, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../../shared/errors.ts';

/** Asking works on container mounts and network disks, where file events do not. */
const POLL_MS = 100;
const READ_BYTES = 64 * 1024;

/** Enough of what was last read to notice a file that was emptied and has grown back since. */
const FINGERPRINT_BYTES = 64;

export interface FollowListener {
  bytes(bytes: Buffer): void;
  /** What follows is from the start of a file. */
  restarted(why: 'truncated' | 'replaced'): void;
}

class OpenFile {
  private readonly descriptor: number;
  readonly inode: number;
  private offset = 0;
  private fingerprint: Buffer = Buffer.alloc(0);

  constructor(path: string, fromEnd: boolean) {
    // Without the flag, opening a named pipe would block the whole server.
    this.descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(this.descriptor);
    this.inode = stats.ino;
    if (!stats.isFile()) {
      this.close();
      throw new Error(`${path} is not a regular file`);
    }
    if (!fromEnd) return;
    this.offset = stats.size;
    this.fingerprint = this.readAt(
      Math.max(0, stats.size - FINGERPRINT_BYTES),
      Math.min(stats.size, FINGERPRINT_BYTES),
    );
  }

  /** Delivers one read's worth, and gives whether there was any. */
  advance(listener: FollowListener): boolean {
    const { length } = this.fingerprint;
    if (!this.readAt(this.offset - length, length).equals(this.fingerprint)) {
      [this.offset, this.fingerprint] = [0, Buffer.alloc(0)];
      listener.restarted('truncated');
    }
    const bytes = this.readAt(
      this.offset,
      Math.min(READ_BYTES, fstatSync(this.descriptor).size - this.offset),
    );
    if (bytes.length === 0) return false;
    this.offset += bytes.length;
    this.fingerprint = Buffer.concat([
      this.fingerprint,
      bytes.subarray(-FINGERPRINT_BYTES),
    ]).subarray(-FINGERPRINT_BYTES);
    listener.bytes(bytes);
    return true;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private readAt(position: number, length: number): Buffer {
    const buffer = Buffer.allocUnsafe(Math.max(0, length));
    return buffer.subarray(0, readSync(this.descriptor, buffer, 0, buffer.length, position));
  }
}

function openIfThere(path: string, fromEnd: boolean): OpenFile | undefined {
  try {
    return new OpenFile(path, fromEnd);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Delivers what is added to a file from now on, through truncation and rotation, until `stop`. */
export async function followFile(
  path: string,
  stop: AbortSignal,
  listener: FollowListener,
): Promise<void> {
  let file = openIfThere(path, true);
  try {
    while (!stop.aborted) {
      // The old file is read on until the new one has something: its writer may not have moved yet.
      const current = statSync(path, { throwIfNoEntry: false });
      if (file?.advance(listener)) {
        await nextTurn();
      } else if (current?.size && current.ino !== file?.inode) {
        if (file) listener.restarted('replaced');
        const old = file;
        file = openIfThere(path, false);
        old?.close();
      } else {
        await sleep(POLL_MS, undefined, { signal: stop }).catch(() => undefined);
      }
    }
    file?.advance(listener);
  } finally {
    file?.close();
  }
}
