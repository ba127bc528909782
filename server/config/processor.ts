import { createContext, Script } from 'node:vm';
import { codeOf } from '../../shared/errors.ts';
import type { Processor } from '../../shared/hcl/budget.ts';

/** Work that was ended this little short of its processor time has had a fair try. */
const SLACK_MS = 100;

/** The most that patience grows in one go, since a stall may have been a passing one. */
const MAX_GROWTH = 8;

/** Work was ended because the machine is busy with others. It deserves another try, with more patience. */
export class Starved extends Error {}

let runner: { script: Script; context: { work?: () => unknown } } | undefined;

/** A script's timeout is Node's one way to end code that never returns, WebAssembly included. */
function runScript<T>(timeout: number, work: () => T): T {
  const { script, context } = (runner ??= {
    script: new Script('work()'),
    context: createContext(),
  });
  context.work = work;
  try {
    return script.runInContext(context, { timeout, displayErrors: false });
  } finally {
    context.work = undefined;
  }
}

export class ThisProcessor implements Processor {
  /** The timeout goes by the clock. This is how much longer that may take than the processor's time. */
  private patience = 1;

  /** `onEnded` must replace whatever the work may have left half-changed. */
  constructor(private readonly onEnded: () => void) {}

  /** Node takes milliseconds to load `performance`. */
  wallMs(): number {
    return process.uptime() * 1000;
  }

  usedMs(): number {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1000;
  }

  runWithin<T>(ms: number, work: () => T): { value: T } | undefined {
    if (runner?.context.work) return { value: work() };
    const before = this.usedMs();
    try {
      return { value: runScript(Math.ceil(ms * this.patience), work) };
    } catch (error) {
      if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      this.onEnded();
      const used = this.usedMs() - before;
      if (used >= ms - SLACK_MS) return undefined;
      this.patience *= Math.min(ms / used, MAX_GROWTH);
      throw new Starved();
    }
  }
}
