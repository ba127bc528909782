import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '../../../shared/feed/client.ts';
import { IN_BACKGROUND, type SourceAction, type SourceState } from '../../../shared/protocol.ts';
import { controlAll } from '../../../shared/feed/control.ts';
import { hasFailed, isLive } from '../../../shared/sources/condition.ts';
import { membersOf } from '../../../shared/sources/groups.ts';
import { writeOut } from '../../terminal/output.ts';
import { UserError } from '../../user-error.ts';
import type { CommonOptions } from '../options.ts';
import { withClient } from '../client/running.ts';
import { resolveSourceNames } from '../client/source-names.ts';
import { describeSource, listWithUrls, withCauses } from '../client/source-report.ts';
import {
  checkWaitFlags,
  POLL_MS,
  waitUntilReady,
  type WaitOptions,
} from '../client/wait-until-ready.ts';

/**
 * How long a new process is watched. One that is going to die at once has done so by then, on all
 * but a very busy machine.
 */
const FIRST_MOMENT_MS = 500;

export interface ControlOptions extends CommonOptions, WaitOptions {
  all?: boolean;
}

/**
 * Returns the named sources once their old runs are gone, and their new runs have either lasted a
 * moment or failed.
 */
export async function onceUnderWay(client: Client, names: string[]): Promise<SourceState[]> {
  const isInTransit = ({ kind, state, pid, outlook, since, detail }: SourceState): boolean => {
    // A daemon that is starting has no pid any more, and says so.
    if (state === 'stopping' || (state === 'starting' && !pid && !detail?.includes(IN_BACKGROUND)))
      return true;
    if (kind !== 'process' || outlook !== 'pending') return false;
    return state === 'ready' || (state === 'starting' && Date.now() - since < FIRST_MOMENT_MS);
  };
  for (;;) {
    const named = (await client.state()).sources.filter(({ name }) => names.includes(name));
    if (!named.some(isInTransit))
      return named.some(hasFailed) ? withCauses(named, await client.problems()) : named;
    await sleep(POLL_MS);
  }
}

function namedBy(wanted: string[], { all }: ControlOptions, sources: SourceState[]): string[] {
  const meansAll = all || (wanted.includes('all') && membersOf('all', sources).length === 0);
  if (!meansAll && wanted.length === 0)
    throw new UserError('Name a source or a group, or add --all.', 2);
  const named = resolveSourceNames(
    meansAll ? wanted.filter((name) => name !== 'all') : wanted,
    sources,
  );
  return [
    ...new Set([...named, ...(meansAll ? sources.filter(isLive).map(({ name }) => name) : [])]),
  ];
}

/** Runs the commands `up NAME`, `down` and `restart`. */
export function control(
  action: SourceAction,
  wanted: string[],
  options: ControlOptions,
): Promise<number> {
  checkWaitFlags(options);
  return withClient(options, async (client) => {
    const { sources } = await client.state();
    const names = namedBy(wanted, options, sources);
    await controlAll(client, action, names, sources);
    if (options.wait) {
      await writeOut(listWithUrls(await waitUntilReady(client, names, options.timeout)));
      return 0;
    }
    const named = await onceUnderWay(client, names);
    await writeOut(named.map((source) => `${describeSource(source)}\n`).join(''));
    return action !== 'stop' && named.some(hasFailed) ? 1 : 0;
  });
}
