// Works out which sources a waiting source is blocked by, and whether they can still become ready.
import type { Outlook, SourceStateName } from '../../shared/protocol.ts';
import { portsOf } from '../config/specs/source-spec.ts';
import type { Roster } from './roster.ts';
import type { Source } from './source.ts';

/** The states of a dependency that will not pass by themselves. */
const SETBACKS: Partial<Record<SourceStateName, string>> = {
  failed: ' (failed)',
  stopped: ' (stopped)',
  succeeded: ' (ended before it was ready)',
};

/**
 * The sources that this one must wait for: its unmet dependencies, and stopping sources that have
 * left the config or hold its port. A dependency that is disabled, or was left out with `--except`,
 * is assumed to be run some other way.
 */
export function blockersOf({ spec }: Source, roster: Roster): Source[] {
  // A job that has succeeded passes on its own dependencies: whatever needs `migrate` needs `db`
  // too.
  const needed = new Set(spec.dependsOn);
  for (const name of needed) {
    const source = roster.get(name);
    if (source?.state.name === 'succeeded')
      source.spec.dependsOn.forEach((each) => needed.add(each));
  }
  return roster.all.filter((other) => {
    // A source that has left the config may be this very process under its old name.
    if (roster.isLeaving(other)) return other.state.name === 'stopping';
    const hasOurPort =
      other.state.name === 'stopping' &&
      portsOf(other.specInForce).some((port) => portsOf(spec).includes(port));
    return (
      hasOurPort ||
      (needed.has(other.spec.name) && !other.satisfiesDependents && !roster.isLeftOut(other))
    );
  });
}

export function describeWait(source: Source, roster: Roster): string {
  const blockers = blockersOf(source, roster).map((other) => {
    const remark = roster.isLeaving(other) ? ' to stop' : SETBACKS[other.state.name];
    return other.spec.name + (remark ?? '');
  });
  return `waiting for ${blockers.join(', ') || 'its turn'}`;
}

/** Gives the outlook of any source, as things stand now. */
export function outlooks(roster: Roster): (source: Source) => Outlook {
  const known = new Map<Source, Outlook>();
  const judge = (source: Source): Outlook => {
    const { state } = source;
    if (source.satisfiesDependents) return 'met';
    if (state.name in SETBACKS || source.isFaulty || source.isCrashLooping) return 'unmet';
    const isStuck =
      state.name === 'waiting' &&
      blockersOf(source, roster).some((other) => outlookOf(other) === 'unmet');
    return isStuck ? 'unmet' : 'pending';
  };
  const outlookOf = (source: Source): Outlook => {
    if (!known.has(source)) known.set(source, judge(source));
    return known.get(source) ?? 'pending';
  };
  return outlookOf;
}
