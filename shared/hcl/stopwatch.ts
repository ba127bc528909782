/** Adds up stretches of work. With `processorMs`, the time that a busy machine gave to others is left out. */
export class Stopwatch {
  private pastMs = 0;
  private started: { wall: number; processor: number } | undefined;

  constructor(private readonly processorMs?: () => number) {}

  get isRunning(): boolean {
    return this.started !== undefined;
  }

  get elapsedMs(): number {
    const { started, pastMs } = this;
    if (!started) return pastMs;
    const wall = performance.now() - started.wall;
    // The processor's time has that of other threads in it, so it can be the longer.
    const processor = this.processorMs ? this.processorMs() - started.processor : wall;
    return pastMs + Math.min(wall, processor);
  }

  /** Whether it is running and past `ms`. The processor's time is a system call, so the clock is asked first. */
  hasPassed(ms: number): boolean {
    const { started, pastMs } = this;
    if (!started || pastMs + performance.now() - started.wall <= ms) return false;
    this.stop();
    this.start();
    return this.pastMs > ms;
  }

  start(): void {
    this.started = { wall: performance.now(), processor: this.processorMs?.() ?? 0 };
  }

  stop(): void {
    this.pastMs = this.elapsedMs;
    this.started = undefined;
  }

  countingAtMost<T>(ms: number, work: () => T): T {
    if (!this.started) return work();
    this.stop();
    const before = performance.now();
    try {
      return work();
    } finally {
      this.pastMs += Math.min(ms, performance.now() - before);
      this.start();
    }
  }
}
