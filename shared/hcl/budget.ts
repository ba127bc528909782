import { MAX_CHAIN_LENGTH, MAX_STEPS } from '../limits.ts';
import { DiagnosticError, failOnLimit } from './diagnostic.ts';
import { measure } from './size.ts';
import type { Value } from './values.ts';

/** Copying or scanning this many characters takes about as long as evaluating one operation. */
const CHARACTERS_PER_STEP = 32;

/** Reading the clock costs more than a step does, so the limits are checked only this often. */
const STEPS_PER_CHECK = 64;

/**
 * How deep an evaluation may go: enough for the longest chain, and well short of overflowing the
 * call stack.
 */
const MAX_DEPTH = MAX_CHAIN_LENGTH + 300;

/** The time that a load has. Both methods throw a diagnostic once it has run out. */
export interface TimeLimit {
  check(): void;
  /**
   * Runs one slow step, which is ended if the time runs out. No `finally` in it runs then, so it must
   * not evaluate, load a package or hold a file.
   */
  interruptibly<T>(work: () => T): T;
}

/** The time limit for rules, which is none, since their steps are counted for each line. */
const NO_TIME_LIMIT: TimeLimit = { check: () => undefined, interruptibly: (work) => work() };

/** The steps that it takes to go through all of a value. */
export function stepsFor(value: Value): number {
  const { elements, characters } = measure(value);
  return elements + characters / CHARACTERS_PER_STEP;
}

/** Bounds the work of evaluating. It counts steps, so that what loads on one machine loads on all. */
export class Budget {
  private steps = 0;
  private nextCheck = STEPS_PER_CHECK;
  private depth = 0;
  private exhaustion: DiagnosticError | undefined;
  private isLoopBlamed = false;

  constructor(readonly timeLimit = NO_TIME_LIMIT) {}

  spend(steps: number): void {
    if ((this.steps += steps) < this.nextCheck) return;
    if (this.steps > MAX_STEPS) {
      // It is the same error each time, because what is evaluated afterwards is not at fault.
      throw (this.exhaustion ??= new DiagnosticError({
        severity: 'error',
        title: `This takes more than ${MAX_STEPS / 1e6} million steps to work out`,
        remedy: 'Give it less data, or look for a loop or a function that goes on too long.',
        isFatal: true,
      }));
    }
    this.timeLimit.check();
    this.nextCheck = this.steps + STEPS_PER_CHECK;
  }

  /** Pays for going through all of a value, or for a `share` of that. */
  spendOn(value: Value, share = 1): void {
    this.spend(stepsFor(value) * share);
  }

  /** Runs a loop, or something that may recurse. If the steps run out in it, the error points at all of it. */
  asLoop<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (this.exhaustion && !this.isLoopBlamed) {
        this.exhaustion.diagnostic.range = undefined;
        this.isLoopBlamed = true;
      }
      throw error;
    }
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
    this.depth--;
  }
}
