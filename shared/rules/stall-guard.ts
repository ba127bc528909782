import { MAX_BATCH_MS, MAX_RULE_MS } from '../limits.ts';
import type { RuleFailure } from './rule-set.ts';

/**
 * Watches a worker from outside. jq can loop for ever and cannot be interrupted, so the worker says
 * which rule it is about to run; if it stays there, its owner replaces it and leaves the rule out.
 */
export class StallGuard {
  readonly switchedOff = new Set<string>();
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly onStall: (failure: RuleFailure) => void) {}

  /** Receives the worker's report that it has entered `rule`, or is in no rule. */
  readonly running = (rule: string | undefined): void => {
    clearTimeout(this.timer);
    if (rule === undefined) return;
    // The second timer allows for the lines that came earlier in the same call. It also lets a
    // pending report arrive, if this thread was the busy one or the whole program was suspended.
    this.timer = setTimeout(() => {
      this.timer = setTimeout(() => this.stalled(rule), 2 * MAX_BATCH_MS);
    }, MAX_RULE_MS);
  };

  private stalled(rule: string): void {
    this.switchedOff.add(rule);
    const message = `It ran for over ${MAX_RULE_MS / 1000} s on one line, and is switched off.`;
    this.onStall({ rule, message });
  }
}
