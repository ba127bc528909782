import type { Leader } from '../process/launch.ts';

/** Enough to show a newcomer the prompt, and what led up to it. */
const SCROLLBACK_BYTES = 32 * 1024;

/** Replayed, these would make the reader's terminal type answers that nobody is waiting for. */
const QUESTIONS_TO_THE_TERMINAL =
  /\x1b\[[?>=]?[\d;]*(?:[nc]|\$p)|\x1b\]\d+;[^\x07\x1b]*\?(?:\x07|\x1b\\)/g;

/** A source's raw input and output, from one run to the next, for whoever attaches to it. */
export class TerminalLink {
  leader: Leader | undefined;
  /** Twice the scrollback, so that its contents are seldom moved. */
  private recent: Buffer | undefined;
  private recentBytes = 0;
  private readonly listeners = new Set<(bytes: Buffer | undefined) => void>();

  connect(leader: Leader): void {
    this.leader = leader;
    this.recentBytes = 0;
  }

  echo(bytes: Buffer): void {
    const recent = (this.recent ??= Buffer.allocUnsafe(2 * SCROLLBACK_BYTES + 1));
    const added = bytes.subarray(-SCROLLBACK_BYTES - 1);
    if (this.recentBytes + added.length > recent.length) {
      this.recentBytes = recent.copy(
        recent,
        0,
        this.recentBytes - SCROLLBACK_BYTES,
        this.recentBytes,
      );
    }
    this.recentBytes += added.copy(recent, this.recentBytes);
    for (const listener of this.listeners) listener(Buffer.from(bytes));
  }

  /** Tells those attached that no further run is coming. */
  hangUp(): void {
    for (const listener of this.listeners) listener(undefined);
    this.listeners.clear();
  }

  /** Gives the recent output, then all that follows, until the returned function is called. */
  attach(listener: (bytes: Buffer | undefined) => void): () => void {
    let text = this.recent?.toString('latin1', 0, this.recentBytes) ?? '';
    if (text.length > SCROLLBACK_BYTES)
      text = text.slice(-SCROLLBACK_BYTES).replace(/^.*\r?\n/, '');
    listener(Buffer.from(text.replace(QUESTIONS_TO_THE_TERMINAL, ''), 'latin1'));
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}
