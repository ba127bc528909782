import { closeSync, constants, fstatSync, openSync, readSync, statSync, type Stats } from 'node:fs';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../../shared/wording/errors.ts';
import { SAMPLE_BYTES } from '../feed/capture/encoding.ts';
import { hasRoomFor } from '../process/descriptor-budget.ts';
import { describeDescriptorShortage, OWN_LIMIT_REACHED } from '../process/descriptors.ts';

/**
 * How often the file is checked. Polling works on container mounts and network disks, where file
 * events do not.
 */
const POLL_MS = 100;
const READ_BYTES = 64 * 1024;

/** Enough of what was last read to notice a file that was emptied and has grown back since. */
const FINGERPRINT_BYTES = 64;

export interface FollowListener {
  bytes(bytes: Buffer): void;
  /**
   * What follows is from the middle of a file that begins with `start`. It gives a number of bytes,
   * and reading begins at a multiple of that, so that no unit of the file's encoding is cut in two.
   */
  joined?(start: Buffer): number;
  /** What follows is from the start of a file. */
  restarted(why: 'truncated' | 'replaced'): void;
  /** The file cannot be opened for lack of a descriptor. It is read as soon as there is one. */
  delayed?(description: string): void;
}

class OpenFile {
  private readonly descriptor: number;
  readonly inode: number;
  private offset = 0;
  private fingerprint: Buffer = Buffer.alloc(0);

  /** `known` is how the file stood when following began. What it held then is left out. */
  constructor(path: string, known: Stats | undefined, listener: FollowListener) {
    // Without O_NONBLOCK, opening a named pipe would block the whole server.
    this.descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(this.descriptor);
    this.inode = stats.ino;
    if (!stats.isFile()) {
      this.close();
      throw new Error(`${path} is not a regular file`);
    }
    if (known?.ino !== stats.ino || known.size > stats.size || known.size === 0) return;
    const unit = listener.joined?.(this.readAt(0, SAMPLE_BYTES)) ?? 1;
    this.offset = known.size - (known.size % unit);
    this.fingerprint = this.readAt(
      Math.max(0, this.offset - FINGERPRINT_BYTES),
      Math.min(this.offset, FINGERPRINT_BYTES),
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

/** Delivers what is added to a file from now on, through truncation and rotation, until `stop`. */
export async function followFile(
  path: string,
  stop: AbortSignal,
  listener: FollowListener,
): Promise<void> {
  let known = statSync(path, { throwIfNoEntry: false });
  let file: OpenFile | undefined;
  let isDelayed = false;
  const delay = (description: string): undefined => {
    if (!isDelayed) listener.delayed?.(description);
    isDelayed = true;
  };
  const open = (): OpenFile | undefined => {
    // A replacement takes the old file's place, and so needs no more room.
    if (!file && !hasRoomFor('source')) return delay(OWN_LIMIT_REACHED);
    try {
      const opened = new OpenFile(path, known, listener);
      [known, isDelayed] = [undefined, false];
      return opened;
    } catch (error) {
      const shortage = describeDescriptorShortage(error);
      if (shortage) return delay(shortage);
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
  };

  if (known) file = open();
  try {
    while (!stop.aborted) {
      // The old file is read on until the new one has something: its writer may not have moved yet.
      const current = statSync(path, { throwIfNoEntry: false });
      if (file?.advance(listener)) {
        await nextTurn();
        continue;
      }
      const next = current?.size && current.ino !== file?.inode ? open() : undefined;
      if (next) {
        if (file) listener.restarted('replaced');
        file?.close();
        file = next;
      } else {
        await sleep(POLL_MS, undefined, { signal: stop }).catch(() => undefined);
      }
    }
    file?.advance(listener);
  } finally {
    file?.close();
  }
}
