import type { TimeLimit } from '../../../shared/hcl/budget.ts';
import type { JqCalls } from '../../../shared/rules/jq/jq.ts';
import { shortcutFor } from '../../../shared/rules/jq/shortcut.ts';

/**
 * Thrown when an evaluation first needs jq. jq cannot be loaded midway, so the caller loads it and
 * starts again.
 */
export class JqNeeded extends Error {}

const wantJq = (): never => {
  throw new JqNeeded();
};

/**
 * Stands in for jq until it is loaded. A query that only picks fields can be checked without jq.
 */
export const WITHOUT_JQ: JqCalls = {
  run: wantJq,
  check: (query) => void (shortcutFor(query) ?? wantJq()),
};

/**
 * Runs jq under the time limit, since a query may never end. It also mutes the "Aborted()" that jq
 * prints when it runs out of memory.
 */
export const interruptibleJq = (jq: JqCalls, timeLimit: TimeLimit): JqCalls => ({
  run(...args) {
    const { error } = console;
    console.error = () => undefined;
    try {
      return timeLimit.interruptibly(() => jq.run(...args));
    } finally {
      console.error = error;
    }
  },
  check: (query) => jq.check(query),
});
