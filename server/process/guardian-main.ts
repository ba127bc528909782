// What the guardian runs once the server has died. Its environment lists what was left behind.
import { stopGroup } from './group.ts';
import { GROUP_PREFIX, MARK_PREFIX, MARK_VARIABLE } from './guardian-names.ts';
import { groupsWithVariable, processTable } from './process-table.ts';

/**
 * How long the children have to stop. It is short because nobody reads their output any more, and
 * the next start wants their ports.
 */
const GRACE_MS = 1000;

const listed = (prefix: string): string[] =>
  Object.keys(process.env).flatMap((name) =>
    name.startsWith(prefix) ? name.slice(prefix.length) : [],
  );

const groups = new Set([
  ...listed(GROUP_PREFIX).map(Number),
  ...listed(MARK_PREFIX).flatMap((mark) => groupsWithVariable(MARK_VARIABLE, mark)),
]);

const policy = { signal: 'SIGTERM', timeoutMs: GRACE_MS } as const;
const table = processTable();

await Promise.all([...groups].map((group) => stopGroup(group, policy, undefined, table)));
