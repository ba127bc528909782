import type { TimeLimit } from '../../../shared/hcl/budget.ts';
import type { JqCalls } from '../../../shared/rules/jq/jq.ts';
import { shortcutFor } from '../../../shared/rules/jq/shortcut.ts';

/** jq cannot be loaded in the middle of an evaluation, so one that comes to need it starts again. */
export class JqNeeded extends Error {}

const wantJq = (): never => {
  throw new JqNeeded();
};

/** A query that only picks fields is valid without asking. */
export const WITHOUT_JQ: JqCalls = {
  run: wantJq,
  check: (query) => void (shortcutFor(query) ?? wantJq()),
};

/** A query may never end. One that runs out of memory prints "Aborted()", besides giving an error. */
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
