import { MAX_CHAIN_LENGTH, MAX_LOOP_MS, MAX_STEPS } from '../limits.ts';
import { DiagnosticError, failOnLimit } from './diagnostic.ts';
import { measure } from './size.ts';
import type { Value } from './values.ts';

/** Copying or scanning this many characters takes about as long as evaluating one operation. */
const CHARACTERS_PER_STEP = 32;

const SHORT_LOOP_MS = 1;

/** Room for the longest chain, well short of the end of the stack. */
const MAX_DEPTH = MAX_CHAIN_LENGTH + 300;

/**
 * Bounds the work of evaluating. It counts steps, so that what loads on one machine loads on all.
 * A step can be as slow as hashing a password, so what repeats is timed as well.
 */
export class Budget {
  private steps = 0;
  private depth = 0;
  private exhaustion: DiagnosticError | undefined;
  private repeatedMs = 0;
  /** The outermost loop, while one is running. `processor` is the clock once it has gone on for a while. */
  private loop: { wall: number; processor?: number; rounds: number } | undefined;

  /** `processorMs` keeps a busy machine, and the wait for a command, from counting. */
  constructor(private readonly processorMs = (): number => performance.now()) {}

  spend(steps: number): void {
    if ((this.steps += steps) > MAX_STEPS) this.exhaust(`${MAX_STEPS / 1e6} million steps`);
  }

  /** Runs a loop, or a function that may recurse. It calls `round` each time round. */
  repeating<T>(work: () => T): T {
    if (this.loop) return work();
    this.loop = { wall: performance.now(), rounds: 0 };
    try {
      return work();
    } finally {
      this.repeatedMs += this.loopMs();
      this.loop = undefined;
    }
  }

  round(): void {
    const { loop } = this;
    // A clock costs more than a simple round, so it is read less often once there have been many.
    if (!loop || (++loop.rounds > 256 && loop.rounds % (loop.rounds > 4096 ? 256 : 16) !== 0))
      return;
    if (this.repeatedMs + this.loopMs() > MAX_LOOP_MS) this.exhaust(`${MAX_LOOP_MS / 1000} s`);
  }

  /** Pays for going through all of a value, or for a `share` of that. */
  spendOn(value: Value, share = 1): void {
    const { elements, characters } = measure(value);
    this.spend((elements + characters / CHARACTERS_PER_STEP) * share);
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

  /** Asking for the processor's time is a system call, which a short loop goes without. */
  private loopMs(): number {
    const { loop } = this;
    const wall = loop ? performance.now() - loop.wall : 0;
    if (!loop || wall < SHORT_LOOP_MS) return wall;
    const processor = this.processorMs();
    return Math.min(wall, SHORT_LOOP_MS + processor - (loop.processor ??= processor));
  }

  private exhaust(amount: string): never {
    // The same error each time: what is evaluated afterwards is not at fault.
    throw (this.exhaustion ??= new DiagnosticError({
      severity: 'error',
      title: `This takes more than ${amount} to work out`,
      remedy: 'Loop over less, or look for a function that calls itself too often.',
      isFatal: true,
    }));
  }
}
