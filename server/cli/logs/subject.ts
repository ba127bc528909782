// Whose log `jaffle logs` reads: this project's, running or not, or a teammate's.
import { Client, type Endpoint } from '../../../shared/feed/client.ts';
import type { ProjectState, SourceState } from '../../../shared/protocol.ts';
import { dependsOnRestarts } from '../../../shared/query/context.ts';
import type { RuleSet } from '../../../shared/rules/rule-set.ts';
import { HistoryReader } from '../../feed/history/reader.ts';
import { settingsOf } from '../../problems/settings.ts';
import type { SearchJob } from '../../search/job.ts';
import { lastStartOf } from '../../search/last-start.ts';
import { planSearch } from '../../search/ranges.ts';
import type { Store } from '../../search/stored-search.ts';
import { harmless, storeAt } from '../../terminal/remote.ts';
import type { Whereabouts } from '../appearance.ts';
import { lastProject, NOTHING_KNOWN } from '../last-project.ts';
import type { ConfigOptions } from '../options.ts';
import { projectAround } from '../running.ts';

export interface Subject extends Whereabouts, Pick<SearchJob, 'history' | 'rules' | 'sources'> {
  store: Store;
  /** The last line that is stored. */
  lastSeq: number;
  /** Present if the project is running. */
  running?: { endpoint: Endpoint; state: ProjectState };
}

export interface Wish {
  names: string[];
  query: string;
  /** Rules that replace the project's. */
  ownRules?: RuleSet;
}

/** A server may be someone else's, and need not be honest. */
export const knownSource = ({
  name,
  label,
  groups = [],
  runStart,
}: SourceState): Subject['sources'][number] => ({
  name: harmless(name),
  label: harmless(label),
  groups: groups.map(harmless),
  runStart,
});

export async function ownLog(
  options: ConfigOptions,
  { names, query, ownRules }: Wish,
): Promise<Subject> {
  const folder = projectAround(options);
  const endpoint = folder.runningServer();
  // The search that follows reports damaged files.
  const history = new HistoryReader(folder.history, () => undefined, endpoint !== undefined);
  const state = endpoint && (await new Client(endpoint).state().catch(() => undefined));
  const lastSeq = state?.feed.lastSeq ?? history.lastSeq();
  const { ranges, sources: recorded } = planSearch(folder.history, lastSeq);

  const fromConfig = async (): Promise<Whereabouts & Pick<Subject, 'rules' | 'sources'>> => {
    // Only the config knows what a name means that is not in the history, such as a group's.
    const isNeeded = !ownRules || names.some((name) => !recorded.includes(name));
    const project = isNeeded ? await lastProject(folder, options) : NOTHING_KNOWN;
    const sources = project.sources.map(({ name, label, groups }) => ({ name, label, groups }));
    return { ...settingsOf({ ...project, directory: process.cwd() }), sources };
  };
  const known = state ? { ...state, sources: state.sources.map(knownSource) } : await fromConfig();
  const gone = recorded.filter((name) => !known.sources.some((source) => source.name === name));
  const sources: Subject['sources'] = [
    ...known.sources,
    ...gone.map((name) => ({ name, label: name })),
  ];
  if (!state && dependsOnRestarts(query)) {
    const { runStart } = folder.memory.recall();
    const floor = runStart && runStart.id === history.id ? runStart.seq : 0;
    for (const source of sources) source.runStart = lastStartOf(history, source.name, floor);
  }
  return {
    directory: known.directory,
    folders: known.folders,
    rules: ownRules ?? known.rules,
    sources,
    history: { directory: folder.history, isBeingWritten: endpoint !== undefined },
    store: { ranges },
    lastSeq,
    running: endpoint && state && { endpoint, state },
  };
}

export async function teammatesLog(endpoint: Endpoint, { ownRules }: Wish): Promise<Subject> {
  const client = new Client(endpoint);
  const state = await client.state();
  const { lastSeq } = state.feed;
  return {
    directory: null,
    rules: ownRules ?? state.rules,
    sources: state.sources.map(knownSource),
    store: storeAt(client, lastSeq),
    lastSeq,
    running: { endpoint, state },
  };
}
