import { stripVTControlCharacters } from 'node:util';
import type { Leader } from '../../process/launch.ts';
import { COLUMNS } from '../../process/pty.ts';

/** How much output is replayed on attaching: enough to show the prompt, and what led up to it. */
const SCROLLBACK_BYTES = 32 * 1024;

/**
 * Escape sequences that query the terminal. If replayed, they would make it type answers that
 * nobody is waiting for.
 */
const QUESTIONS_TO_THE_TERMINAL =
  /\x1b\[[?>=]?[\d;]*(?:[nc]|\$p)|\x1b\]\d+;[^\x07\x1b]*\?(?:\x07|\x1b\\)/g;

const withoutQuestions = (bytes: string): Buffer =>
  Buffer.from(bytes.replace(QUESTIONS_TO_THE_TERMINAL, ''), 'latin1');

/** Prompts ask where the cursor is and what the terminal can do, and wait for the answer. */
const AWAITED_QUESTIONS = /\x1b\[(?:6n|0?c)/g;
const LONGEST_QUESTION = 4;

/** A source's raw input and output, from one run to the next, for whoever attaches to it. */
export class TerminalLink {
  leader: Leader | undefined;
  /**
   * The latest output. The buffer is twice the scrollback, so that its contents are seldom moved.
   */
  private recent: Buffer | undefined;
  private recentBytes = 0;
  /** The attached listeners, each with whether it is a terminal, which answers queries itself. */
  private readonly listeners = new Map<(bytes: Buffer | undefined) => void, boolean>();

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
    for (const [listener, isTerminal] of this.listeners)
      listener(
        isTerminal || !this.leader?.terminal
          ? Buffer.from(bytes)
          : withoutQuestions(bytes.toString('latin1')),
      );
    if (this.leader?.terminal && ![...this.listeners.values()].includes(true))
      this.answer(recent, added.length);
  }

  /** Tells those attached that no further run is coming. */
  hangUp(): void {
    for (const listener of this.listeners.keys()) listener(undefined);
    this.listeners.clear();
  }

  /** Gives the recent output, then all that follows, until the returned function is called. */
  attach(listener: (bytes: Buffer | undefined) => void, isTerminal = true): () => void {
    let text = this.recent?.toString('latin1', 0, this.recentBytes) ?? '';
    if (text.length > SCROLLBACK_BYTES)
      text = text.slice(-SCROLLBACK_BYTES).replace(/^.*\r?\n/, '');
    listener(withoutQuestions(text));
    this.listeners.set(listener, isTerminal);
    return () => this.listeners.delete(listener);
  }

  /** Stands in for a terminal while none is attached, so that a prompt is not left waiting. */
  private answer(recent: Buffer, newBytes: number): void {
    // A question may have begun in the read before.
    const start = Math.max(0, this.recentBytes - newBytes - LONGEST_QUESTION);
    const text = recent.toString('latin1', start, this.recentBytes);
    for (const { 0: question, index } of text.matchAll(AWAITED_QUESTIONS)) {
      if (index + question.length <= text.length - newBytes) continue;
      const before = recent.toString('utf8', Math.max(0, start + index - COLUMNS), start + index);
      const line = before.split(/[\r\n]|\x1b\[1?G/).at(-1) ?? '';
      const column = stripVTControlCharacters(line).length + 1;
      this.leader?.write(Buffer.from(question.endsWith('n') ? `\x1b[1;${column}R` : '\x1b[?1;2c'));
    }
  }
}
