import { readSync } from 'node:fs';

/**
 * The most that is read after a run ends, which is more than any pipe holds. A daemon that still
 * has the other end could write for ever.
 */
export const MAX_DRAINED_BYTES = 4 * 1024 * 1024;

/** Reads a non-blocking descriptor until it is empty. A blocking one would freeze the server. */
export function drainDescriptor(descriptor: number, onBytes: (bytes: Buffer) => void): void {
  for (let total = 0; total < MAX_DRAINED_BYTES;) {
    const buffer = Buffer.allocUnsafe(64 * 1024);
    let length = 0;
    try {
      length = readSync(descriptor, buffer);
    } catch {
      // EAGAIN from an empty pipe, or EIO from a terminal that nobody holds: both mean empty.
    }
    if (length === 0) return;
    total += length;
    onBytes(buffer.subarray(0, length));
  }
}
