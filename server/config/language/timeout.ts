import { createContext, Script } from 'node:vm';
import { codeOf } from '../../../shared/wording/errors.ts';
import type { TimeLimit } from '../../../shared/hcl/budget.ts';
import { DiagnosticError } from '../../../shared/hcl/diagnostic.ts';
import { LOAD_TIMEOUT_SECONDS } from '../../../shared/limits.ts';

/** Node takes milliseconds to load `performance`, and this clock is just as steady. */
const nowMs = (): number => process.uptime() * 1000;

let runner: { script: Script; context: { work?: () => unknown } } | undefined;

/** Ends a load whose work cannot be counted in steps, such as a jq query that never ends. */
export class Timeout implements TimeLimit {
  private deadline: number;
  private error: DiagnosticError | undefined;

  /** `onInterrupted` must replace whatever the interrupted work may have left half-changed. */
  constructor(
    private readonly onInterrupted: () => void,
    private readonly seconds = LOAD_TIMEOUT_SECONDS,
  ) {
    this.deadline = nowMs() + seconds * 1000;
  }

  check(): void {
    if (this.error || nowMs() >= this.deadline) this.expire();
  }

  /** A script's timeout is Node's one way to end code that never returns, WebAssembly included. */
  interruptibly<T>(work: () => T): T {
    this.check();
    runner ??= { script: new Script('work()'), context: createContext() };
    const { script, context } = runner;
    if (context.work) return work();
    context.work = work;
    try {
      const timeout = Math.max(1, Math.ceil(this.deadline - nowMs()));
      return script.runInContext(context, { timeout, displayErrors: false });
    } catch (error) {
      if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      this.onInterrupted();
      return this.expire();
    } finally {
      context.work = undefined;
    }
  }

  /** Stops the clock for a command, which has a timeout of its own. */
  paused<T>(work: () => T): T {
    const began = nowMs();
    try {
      return work();
    } finally {
      this.deadline += nowMs() - began;
    }
  }

  private expire(): never {
    // It is the same error each time, because what is evaluated afterwards is not at fault.
    throw (this.error ??= new DiagnosticError({
      severity: 'error',
      title: `The config takes more than ${this.seconds} s to work out, and was ended here`,
      remedy: 'Give it less data, or look for a loop, a function or a query that goes on too long.',
      isFatal: true,
    }));
  }
}
