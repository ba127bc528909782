import { writeSync } from 'node:fs';
import { emitKeypressEvents, type Interface, type Key } from 'node:readline';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../../../shared/wording/errors.ts';
import { RESTORE_TERMINAL } from '../attachment.ts';
import { ERASE } from '../footer.ts';
import { writeOut } from '../output.ts';
import { signalOwnJob, standing } from '../job-control.ts';

/** Escape is also how an arrow key begins, so it counts as a key only if nothing follows this soon. */
const ESCAPE_MS = 30;

/**
 * How often we check for being in the foreground, since a shell does not tell a running job that it
 * has brought it there.
 */
const FOREGROUND_POLL_MS = 500;

/** Before we suspend or die, how long a slow terminal has to take the code that erases the status line. */
const FLUSH_MS = 1000;

/** Turns on bracketed paste, so that a `q` in pasted text does not stop the project. */
const MARK_PASTES = '\x1b[?2004h';
const USUAL_MODES = '\x1b[?2004l\x1b[?25h';

/** Signals that end a process at once, with no `exit` event in which to restore the terminal. */
const FATAL_SIGNALS = ['SIGUSR2', 'SIGALRM', 'SIGVTALRM', 'SIGXCPU', 'SIGABRT'] as const;

/** Writes past Node's queue. A terminal that takes nothing must not keep us from ending. */
function writeAtOnce(text: string): void {
  let rest = Buffer.from(text);
  for (const deadline = Date.now() + FLUSH_MS; rest.length > 0 && Date.now() < deadline;) {
    try {
      rest = rest.subarray(writeSync(process.stdout.fd, rest));
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') return;
    }
  }
}

export interface KeyboardListener {
  onKey(key: Key, isPasted: boolean): void;
  /** The keyboard has been taken or given back. It resolves when the screen shows that. */
  onChange(): Promise<unknown>;
}

/** Has the terminal in raw mode while we are in the foreground, and gives it back however we leave. */
export class Keyboard {
  private state: 'released' | 'reading' | 'lent' | 'closed' = 'released';
  private readonly decoder = new PassThrough();
  private isPasting = false;
  /** True from taking the keyboard until the terminal has been sent the codes that undo that. */
  private isScreenChanged = false;
  private poll: NodeJS.Timeout | undefined;

  constructor(private readonly listener: KeyboardListener) {
    // Node reads only this one setting of the readline interface, which makes the cast safe.
    emitKeypressEvents(this.decoder, { escapeCodeTimeout: ESCAPE_MS } as unknown as Interface);
    this.decoder.on('keypress', (_text, key: Key) => this.onKey(key));
    // A terminal that is hung up also sends a signal, which stops the project.
    process.stdin.on('error', () => undefined);
    process.on('SIGTSTP', this.onSuspend).on('SIGCONT', this.take).on('exit', this.abandon);
    for (const signal of FATAL_SIGNALS)
      process.once(signal, () => {
        this.abandon();
        process.kill(process.pid, signal);
      });
  }

  get isReading(): boolean {
    return this.state === 'reading';
  }

  /** Starts to read keys, now or when we come to the foreground. */
  readonly take = (): void => {
    clearTimeout(this.poll);
    if (this.state === 'closed' || this.state === 'lent') return;
    const { stdin } = process;
    if (standing() === 'background') {
      void this.stopReading('released');
      this.poll = setTimeout(this.take, FOREGROUND_POLL_MS).unref();
      return;
    }
    // While we were stopped the shell may have reset the terminal, and Node would not know.
    stdin.setRawMode(false).setRawMode(true).off('data', this.onData).on('data', this.onData);
    stdin.resume();
    this.state = 'reading';
    this.isScreenChanged = true;
    void writeOut(MARK_PASTES);
    void this.listener.onChange();
  };

  /** Lets `use` read standard input itself, in raw mode. */
  async lend(use: () => Promise<unknown>): Promise<void> {
    if (!this.isReading) return;
    void this.stopReading('lent');
    try {
      await use();
    } finally {
      if (this.state === 'lent') this.state = 'released';
      this.take();
    }
  }

  close(): Promise<unknown> {
    clearTimeout(this.poll);
    return this.release('closed');
  }

  /** Gives the terminal back at once, as we are about to die. Whatever waits to be printed is lost. */
  private readonly abandon = (): void => {
    if (!this.isScreenChanged || standing() === 'background') return;
    const wasLent = this.state === 'lent';
    this.state = 'closed';
    this.isScreenChanged = false;
    process.stdin.setRawMode(false);
    // The first code cancels any other that a write has left half done.
    writeAtOnce(`\x18${RESTORE_TERMINAL}${wasLent ? '\n' : ERASE}`);
  };

  private readonly onData = (bytes: Buffer | string): void => void this.decoder.write(bytes);

  private onKey(key: Key): void {
    if (!this.isReading) return;
    if (key.name === 'paste-start' || key.name === 'paste-end')
      this.isPasting = key.name === 'paste-start';
    else if (key.sequence === '\x1a' && !this.isPasting) void this.suspend(true);
    else this.listener.onKey(key, this.isPasting);
  }

  private readonly onSuspend = (): void => void this.suspend(false);

  private async suspend(isWholeJob: boolean): Promise<void> {
    const before = this.state;
    await Promise.race([this.release(before === 'reading' ? 'released' : before), sleep(FLUSH_MS)]);
    process.off('SIGTSTP', this.onSuspend);
    if (isWholeJob) signalOwnJob('SIGTSTP');
    else process.kill(process.pid, 'SIGTSTP');
    // We get here once we are continued, or at once if there is no shell to continue us.
    process.on('SIGTSTP', this.onSuspend);
    if (this.state === 'lent' && standing() !== 'background') process.stdin.setRawMode(true);
    this.take();
  }

  private async release(state: Keyboard['state']): Promise<void> {
    const wasLent = this.state === 'lent';
    const shown = this.stopReading(state);
    if (process.stdin.isRaw && standing() !== 'background') process.stdin.setRawMode(false);
    await shown;
    // A process that was attached may not have restored its modes yet.
    this.isScreenChanged = wasLent || this.isReading;
  }

  private stopReading(state: Keyboard['state']): Promise<unknown> {
    const wasReading = this.isReading;
    this.state = state;
    if (!wasReading) return Promise.resolve();
    process.stdin.off('data', this.onData).pause();
    return Promise.all([this.listener.onChange(), writeOut(USUAL_MODES)]);
  }
}
