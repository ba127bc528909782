// What the guardian runs once the server has died. Its arguments are the groups left behind.
import { stopGroup } from './group.ts';

/** Short, because nobody reads their output any more, and the next start wants their ports. */
const GRACE_MS = 1000;

await Promise.all(
  process.argv
    .slice(2)
    .map((group) => stopGroup(Number(group), { signal: 'SIGTERM', timeoutMs: GRACE_MS })),
);
