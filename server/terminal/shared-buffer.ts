/**
 * Memory that two threads use in turn. A new buffer for each batch of a flood costs more in page
 * faults and garbage collection than the copying does.
 */
export class SharedBuffer {
  private bytes = Buffer.from(new SharedArrayBuffer(0));
  private length = 0;

  append(piece: string | Uint8Array): void {
    // A UTF-16 unit takes three bytes at most.
    const needed = this.length + piece.length * (typeof piece === 'string' ? 3 : 1);
    if (needed > this.bytes.length) {
      const larger = Buffer.from(new SharedArrayBuffer(2 * needed));
      this.bytes.copy(larger, 0, 0, this.length);
      this.bytes = larger;
    }
    if (typeof piece === 'string') {
      this.length += this.bytes.write(piece, this.length);
    } else if (piece.length > 0) {
      // Unlike `set`, `fill` is a plain memcpy.
      this.bytes.fill(piece, this.length, (this.length += piece.length));
    }
  }

  /** All that has been appended, which the next `append` begins to overwrite. */
  take(): Uint8Array {
    const contents = this.bytes.subarray(0, this.length);
    this.length = 0;
    return contents;
  }
}
