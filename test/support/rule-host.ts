import { expect } from 'vitest';
import { engines } from '../../server/engines.ts';

/** For rules that run in the test's own thread, and must not fail. */
export const ruleHost = {
  engines,
  switchedOff: new Set<string>(),
  observer: { failed: ({ message }) => expect.unreachable(message), running() {} },
};
