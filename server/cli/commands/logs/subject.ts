// Whose log `jaffle logs` reads: this project's, running or not, or a teammate's.
import { Client, type Endpoint } from '../../../../shared/feed/client.ts';
import type { ProjectState, SourceState } from '../../../../shared/protocol.ts';
import { dependsOnRestarts } from '../../../../shared/query/context.ts';
import type { RuleSet } from '../../../../shared/rules/rule-set.ts';
import { HistoryReader } from '../../../feed/history/reader.ts';
import { settingsOf } from '../../../problems/settings.ts';
import type { RuntimeFolder } from '../../../runtime/runtime-folder.ts';
import type { SearchJob } from '../../../search/job.ts';
import { lastStartOf } from '../../../search/last-start.ts';
import { planSearch } from '../../../search/ranges.ts';
import type { Store } from '../../../search/stored-search.ts';
import { harmless, storeAt } from '../../../terminal/remote.ts';
import type { Whereabouts } from '../../appearance.ts';
import { endOf, type FeedEnd } from '../../client/cursor.ts';
import { lastProject, lastRunStart, NOTHING_KNOWN } from '../../last-project.ts';
import type { ConfigOptions } from '../../options.ts';
import { projectAround } from '../../client/running.ts';
import {
  projectForScreening,
  secretsOf,
  viewerOf,
  whenFree,
} from '../../client/screened-project.ts';

export interface Subject
  extends Whereabouts, Pick<SearchJob, 'history' | 'rules' | 'sources' | 'secrets'> {
  store: Store;
  end: FeedEnd;
  /** Present if the project is running. */
  running?: { endpoint: Endpoint; state: ProjectState };
}

export interface Wish {
  names: string[];
  query: string;
  /** Rules that replace the project's. */
  ownRules?: RuleSet;
  /** Hide likely secrets, as they are hidden from a viewer. */
  isScreened?: boolean;
}

/**
 * Takes what is needed of a source's state, with its names made safe to print. The server may be
 * someone else's, and cannot be trusted.
 */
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

type Known = Whereabouts & Pick<Subject, 'rules' | 'sources' | 'secrets'>;

/** With no server to ask, the config says what the rules and the sources are. */
async function knownFromConfig(
  folder: RuntimeFolder,
  options: ConfigOptions,
  wish: Wish,
  recorded: string[],
): Promise<Known> {
  const screened = wish.isScreened ? await projectForScreening(folder, options) : undefined;
  // Only the config knows what a name means that is not in the history, such as a group's.
  const isNeeded = !wish.ownRules || wish.names.some((name) => !recorded.includes(name));
  const project = screened ?? (isNeeded ? await lastProject(folder, options) : NOTHING_KNOWN);
  return {
    ...settingsOf({ ...project, directory: process.cwd() }),
    sources: project.sources.map(({ name, label, groups }) => ({ name, label, groups })),
    secrets: screened && secretsOf(screened),
  };
}

export async function ownLog(options: ConfigOptions, wish: Wish): Promise<Subject> {
  const folder = projectAround(options);
  const endpoint = folder.runningServer();
  // The search that follows reports damaged files.
  const history = new HistoryReader(folder.history, () => undefined, endpoint !== undefined);
  const viewer = wish.isScreened ? viewerOf(folder) : undefined;
  const state = await (viewer
    ? viewer.state()
    : endpoint && new Client(endpoint).state().catch(() => undefined));
  const end = endOf(history, state);
  const { ranges, sources: recorded } = planSearch(folder.history, end.lastSeq);

  const known: Known = state
    ? { ...state, sources: state.sources.map(knownSource) }
    : await knownFromConfig(folder, options, wish, recorded);
  const gone = recorded.filter((name) => !known.sources.some((source) => source.name === name));
  const sources: Subject['sources'] = [
    ...known.sources,
    ...gone.map((name) => ({ name, label: name })),
  ];
  if (!state && dependsOnRestarts(wish.query))
    for (const source of sources)
      source.runStart = lastStartOf(history, source.name, lastRunStart(folder, history));
  const fetch: Store['fetch'] =
    viewer && ((range, narrowing) => whenFree(() => viewer.searchBytes(range, narrowing)));
  return {
    directory: known.directory,
    folders: known.folders,
    secrets: known.secrets,
    rules: wish.ownRules ?? known.rules,
    sources,
    history: fetch
      ? undefined
      : { directory: folder.history, isBeingWritten: endpoint !== undefined },
    store: { ranges, fetch },
    end,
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
    end: state.feed,
    running: { endpoint, state },
  };
}
