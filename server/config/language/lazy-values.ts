import { DiagnosticError } from '../../../shared/hcl/diagnostic.ts';

/**
 * How many values may be computed inside one another. To spare the call stack, a deeper one is thrown as
 * a `Task` and computed first.
 */
const MAX_NESTED = 16;

const MAX_SHOWN_STEPS = 12;

/**
 * A value to compute. When it is nested too deep, it is thrown to the outermost caller, which
 * computes it and then retries the rest.
 */
class Task {
  constructor(
    readonly name: string,
    readonly compute: () => unknown,
    /** How much of the trail led to it. */
    readonly position: number,
  ) {}
}

export function describeCycle(names: string[]): string {
  const half = MAX_SHOWN_STEPS / 2;
  const shown =
    names.length > MAX_SHOWN_STEPS + 1
      ? [...names.slice(0, half), '…', ...names.slice(-half)]
      : names;
  return shown.join(' → ');
}

/** Values that may refer to one another in any order. Each is worked out once, when first needed. */
export class LazyValues {
  private readonly results = new Map<string, unknown>();
  /** The names of the values being computed, each needed by the one before. */
  private readonly trail: string[] = [];
  private readonly positions = new Map<string, number>();
  private nested = 0;

  /**
   * Returns a value, and computes it on first use. `name` is how a config refers to it, such as
   * `var.port`.
   */
  get<T>(name: string, compute: () => T): T {
    if (!this.results.has(name)) {
      this.refuseCycle(name);
      const task = new Task(name, compute, this.trail.length);
      if (this.nested === 0) this.settleAll(task);
      else if (this.nested < MAX_NESTED) this.settle(task);
      else throw task;
    }
    const result = this.results.get(name);
    // A failed value throws the same error each time, so that it is reported once however often the
    // value is used.
    if (result instanceof DiagnosticError) throw result;
    // One name is always asked for with the same computation.
    return result as T;
  }

  /** Marks a value as failed, so that every later use of it throws this error. */
  spoil(name: string, error: DiagnosticError): void {
    this.results.set(name, error);
  }

  private refuseCycle(name: string): void {
    const position = this.positions.get(name) ?? -1;
    if (this.trail[position] !== name) return;
    throw new DiagnosticError({
      severity: 'error',
      title: `These values depend on each other: ${describeCycle([...this.trail.slice(position), name])}`,
      remedy: 'Give one of them a plain value.',
      isFatal: true,
    });
  }

  private settleAll(first: Task): void {
    const waiting = [first];
    for (let task; (task = waiting.at(-1));) {
      try {
        this.trail.length = task.position;
        this.settle(task);
        waiting.pop();
      } catch (thrown) {
        if (!(thrown instanceof Task)) throw thrown;
        waiting.push(thrown);
      }
    }
  }

  private settle({ name, compute }: Task): void {
    this.positions.set(name, this.trail.push(name) - 1);
    this.nested++;
    try {
      this.results.set(name, compute());
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      this.results.set(name, error);
    } finally {
      this.nested--;
    }
    this.trail.pop();
  }
}
