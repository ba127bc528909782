export interface Clock {
  wallMs(): number;
  /** The processor's time, which leaves out what a busy machine gave to others. */
  usedMs(): number;
}

const now = (): number => performance.now();

const WALL_CLOCK: Clock = { wallMs: now, usedMs: now };

/** Adds up stretches of work. */
export class Stopwatch {
  /** The part of the time that `countingAtMost` has added. */
  waitedMs = 0;
  private pastMs = 0;
  private started: { wall: number; processor: number } | undefined;

  constructor(private readonly clock = WALL_CLOCK) {}

  get isRunning(): boolean {
    return this.started !== undefined;
  }

  get elapsedMs(): number {
    const { started, pastMs } = this;
    if (!started) return pastMs;
    const wall = this.clock.wallMs() - started.wall;
    // The processor's time has that of other threads in it, so it can be the longer.
    const processor = this.clock.usedMs() - started.processor;
    return pastMs + Math.min(wall, processor);
  }

  /** Whether it is running and past `ms`. The processor's time is a system call, so the clock is asked first. */
  hasPassed(ms: number): boolean {
    const { started, pastMs } = this;
    if (!started || pastMs + this.clock.wallMs() - started.wall <= ms) return false;
    this.stop();
    this.start();
    return this.pastMs > ms;
  }

  start(): void {
    this.started = { wall: this.clock.wallMs(), processor: this.clock.usedMs() };
  }

  /** Up to `freeMs` of this stretch is left out. */
  stop(freeMs = 0): void {
    this.pastMs = Math.max(this.pastMs, this.elapsedMs - freeMs);
    this.started = undefined;
  }

  countingAtMost<T>(ms: number, work: () => T): T {
    if (!this.started) return work();
    this.stop();
    const before = this.clock.wallMs();
    try {
      return work();
    } finally {
      const counted = Math.min(ms, this.clock.wallMs() - before);
      this.pastMs += counted;
      this.waitedMs += counted;
      this.start();
    }
  }
}
