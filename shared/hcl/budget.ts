import { MAX_CHAIN_LENGTH, MAX_STEPS, MAX_WORK_MS } from '../limits.ts';
import { DiagnosticError, failOnLimit } from './diagnostic.ts';
import { measure } from './size.ts';
import { Stopwatch, type Clock } from './stopwatch.ts';
import type { Value } from './values.ts';

/** Copying or scanning this many characters takes about as long as evaluating one operation. */
const CHARACTERS_PER_STEP = 32;

/** An operation of this many steps may take long, and next to that it costs little to time it. */
export const LARGE_OPERATION = 20_000;

/** The time is looked at this often, which is after every few calls of a function. */
const STEPS_PER_LOOK = 16;

/** This much of each loop is not counted, so that a large config of short loops loads on any machine. */
const FREE_MS = 1;

/** What waiting for the machine counts for at most: enough to end a loop over a million commands. */
const LONGEST_WAIT_MS = 5;

/** Room for the longest chain, well short of the end of the stack. */
const MAX_DEPTH = MAX_CHAIN_LENGTH + 300;

/** What a host can tell of the processor's time, and do about it. */
export interface Processor extends Clock {
  /** Gives nothing if `work` has used up its time, and has been ended where it stood. */
  runWithin<T>(ms: number, work: () => T): { value: T } | undefined;
}

/** The steps that it takes to go through all of a value. */
export function stepsFor(value: Value): number {
  const { elements, characters } = measure(value);
  return elements + characters / CHARACTERS_PER_STEP;
}

/**
 * Bounds the work of evaluating. It counts steps, so that what loads on one machine loads on all.
 * A step can be as slow as hashing a password, so what repeats, is slow or is large is timed as well.
 */
export class Budget {
  private steps = 0;
  private nextLook = STEPS_PER_LOOK;
  private depth = 0;
  private exhaustion: DiagnosticError | undefined;
  /** A large operation has the rest of its expression timed. */
  private timesExpression = false;
  private isBlamed = false;
  private readonly stopwatch: Stopwatch;

  constructor(private readonly processor?: Processor) {
    this.stopwatch = new Stopwatch(processor);
  }

  spend(steps: number): void {
    if ((this.steps += steps) < this.nextLook) return;
    if (this.exhaustion || this.steps > MAX_STEPS)
      this.exhaust(`This takes more than ${MAX_STEPS / 1e6} million steps to work out`);
    if (this.stopwatch.hasPassed(MAX_WORK_MS)) this.runOutOfTime();
    this.nextLook = this.steps + STEPS_PER_LOOK;
    // A rule on a huge line has only the clock, and limits of its own.
    if (steps < LARGE_OPERATION || !this.processor) return;
    if (this.stopwatch.isRunning || this.depth === 0) return;
    this.stopwatch.start();
    this.timesExpression = true;
  }

  /** Pays for going through all of a value, or for a `share` of that. */
  spendOn(value: Value, share = 1): void {
    this.spend(stepsFor(value) * share);
  }

  /** Runs a loop, or something that may recurse. */
  timed<T>(work: () => T): T {
    const isOutermost = !this.stopwatch.isRunning;
    if (isOutermost) this.stopwatch.start();
    try {
      return work();
    } catch (error) {
      // This is at fault, and not whichever of its operations came last.
      if (this.exhaustion && !this.isBlamed) this.exhaustion.diagnostic.range = undefined;
      this.isBlamed = this.exhaustion !== undefined;
      throw error;
    } finally {
      if (isOutermost) this.stopwatch.stop(FREE_MS);
    }
  }

  /**
   * Runs one slow step, which is ended if the time runs out. No `finally` in it runs then, so it must
   * not evaluate, load a package or hold a file.
   */
  interruptibly<T>(work: () => T): T {
    const { processor, stopwatch } = this;
    if (!processor) return work();
    return this.timed(() => {
      const left = MAX_WORK_MS - stopwatch.elapsedMs;
      return ((left > 0 && processor.runWithin(left, work)) || this.runOutOfTime()).value;
    });
  }

  /** Runs a command or searches the disk, which may take as long as the machine needs. */
  waitingFor<T>(work: () => T): T {
    return this.stopwatch.countingAtMost(LONGEST_WAIT_MS, work);
  }

  /** Begins an operation inside the present one. `leave` follows even if this throws. */
  enter(): void {
    if (++this.depth > MAX_DEPTH) {
      failOnLimit(
        `This goes more than ${MAX_DEPTH} operations deep`,
        'Split it into locals, or look for a function that calls itself without end.',
      );
    }
    this.spend(1);
  }

  leave(): void {
    if (--this.depth > 0 || !this.timesExpression) return;
    this.stopwatch.stop();
    this.timesExpression = false;
  }

  private runOutOfTime(): never {
    this.exhaust(
      this.stopwatch.waitedMs > MAX_WORK_MS / 2
        ? `This loop runs more than about ${MAX_WORK_MS / LONGEST_WAIT_MS} commands or searches`
        : `This takes more than ${MAX_WORK_MS / 1000} s to work out`,
    );
  }

  private exhaust(title: string): never {
    this.nextLook = 0;
    // The same error each time: what is evaluated afterwards is not at fault.
    throw (this.exhaustion ??= new DiagnosticError({
      severity: 'error',
      title,
      remedy: 'Give it less data, or look for a loop, a function or a query that goes on too long.',
      isFatal: true,
    }));
  }
}
