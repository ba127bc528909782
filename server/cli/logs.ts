import { Client } from '../../shared/feed/client.ts';
import { explain } from '../../shared/hcl/diagnostic.ts';
import type { ProjectState, SourceState } from '../../shared/protocol.ts';
import { Query } from '../../shared/query/query.ts';
import { NO_RULES, type RuleSet } from '../../shared/rules/rule-set.ts';
import { ProjectFiles } from '../config/files.ts';
import { engines } from '../engines.ts';
import { HistoryReader } from '../feed/history/reader.ts';
import { settingsOf } from '../problems/settings.ts';
import { tell, warn, writeOut } from '../terminal/output.ts';
import { Printer } from '../terminal/printer.ts';
import { followServer, harmless, storedAt } from '../terminal/remote.ts';
import type { Lens } from '../terminal/renderer.ts';
import { lastLines, printAll, storedIn, type Stored } from '../terminal/replay.ts';
import { UserError } from '../user-error.ts';
import { appearanceFor, type AppearanceOptions, type Whereabouts } from './appearance.ts';
import { lastProject, NOTHING_KNOWN } from './last-project.ts';
import { loadConfig } from './load-config.ts';
import type { ConfigOptions } from './options.ts';
import { endpointOf, projectAround, talkTo } from './running.ts';
import { resolveSourceNames } from './source-names.ts';

interface LogsOptions extends ConfigOptions, AppearanceOptions {
  follow?: boolean;
  lines?: number;
  raw?: boolean;
  json?: boolean;
  query?: string;
  url?: string;
  rules?: string[];
}

/** The options, with the source names, and the rules that replace the project's. */
type Request = LogsOptions & { names: string[]; ownRules?: RuleSet };

type Known = Pick<Lens, 'rules' | 'sources'> & Whereabouts;

export async function run(args: string[], options: LogsOptions): Promise<number> {
  await Query.compile(options.query ?? '', engines).catch((error) => {
    throw new UserError(`--query: ${explain(error)}`, 2);
  });
  const isRuleFile = (arg: string): boolean =>
    /\.(?:hcl|json)$/.test(arg) && new ProjectFiles('.').has(arg);
  const files = [...args.filter(isRuleFile), ...(options.rules ?? [])];
  const ownRules = options.raw
    ? NO_RULES
    : files.length > 0
      ? (await loadConfig(files, options)).project.rules
      : undefined;
  const request = { ...options, ownRules, names: args.filter((arg) => !isRuleFile(arg)) };
  await (options.url === undefined ? printOwn(request) : printTeammates(options.url, request));
  return 0;
}

async function printOwn(request: Request): Promise<void> {
  const folder = projectAround(request);
  const server = folder.runningServer();
  const history = new HistoryReader(folder.history, warn, server !== undefined);
  const state = server && (await new Client(server).state().catch(() => undefined));
  // Only the config knows what a name means that is not in the history, such as a group's.
  const needsConfig =
    !request.ownRules || request.names.some((name) => !history.sources().includes(name));
  const fromConfig = async (): Promise<Known> => {
    const project = needsConfig ? await lastProject(folder, request) : NOTHING_KNOWN;
    return { ...project, ...settingsOf({ ...project, directory: process.cwd() }) };
  };
  const printer = printerFor(request, state ?? (await fromConfig()), history.sources());
  const { only } = printer.thread.lens;

  const until = state?.feed.lastSeq ?? history.lastSeq();
  if (until === 0 && !state) tell('There is no history yet. "jaffle start" makes it.');
  const open = await printStored(printer, storedIn(history, until, only), request);

  if (!open || !request.follow) return;
  if (!server || !state) return tell('This project is not running, so there is nothing to follow.');
  const following = {
    state,
    after: until,
    until: 'server stops',
    onState: ruleFollower(printer, request),
  } as const;
  await talkTo(server, (client) => followServer(printer, client, following));
}

function printTeammates(link: string, request: Request): Promise<void> {
  return talkTo(endpointOf(link), async (client) => {
    const state = await client.state();
    const sources = state.sources.map(harmlessSource);
    const printer = printerFor(request, { rules: state.rules, sources, directory: null }, []);
    const after = state.feed.lastSeq;
    if (!(await printStored(printer, storedAt(client, after), request)) || !request.follow) return;
    await followServer(printer, client, {
      state,
      after,
      until: 'refused',
      onState: ruleFollower(printer, request),
    });
  });
}

async function printStored(printer: Printer, stored: Stored, { lines }: Request): Promise<boolean> {
  if (lines === undefined) return printAll(printer, stored);
  return writeOut(await lastLines(printer, stored, lines));
}

function harmlessSource({ name, label, groups = [] }: SourceState): Known['sources'][number] {
  return { name: harmless(name), label: harmless(label), groups: groups.map(harmless) };
}

/** Has the printer follow what a reload changes: the rules, and the sources with their labels. */
function ruleFollower(printer: Printer, { ownRules }: Request): (state: ProjectState) => void {
  return ({ rules, sources }) => {
    const present = sources.map(harmlessSource);
    const past = printer.thread.lens.sources.filter(
      ({ name }) => !present.some((source) => source.name === name),
    );
    printer.adjust({ rules: ownRules ?? rules, sources: [...present, ...past] });
  };
}

/** `recorded` has the sources in the history, some of which may be gone from the config. */
function printerFor(request: Request, known: Known, recorded: string[]): Printer {
  const past = recorded.filter((name) => !known.sources.some((source) => source.name === name));
  const sources = [...known.sources, ...past.map((name) => ({ name, label: name }))];
  const names = sources.map(({ name }) => name);
  const wanted = request.names.map((name) =>
    names.includes(name) ? name : (sources.find(({ label }) => label === name)?.name ?? name),
  );
  const only = resolveSourceNames(wanted, sources);
  return new Printer({
    format: request.json ? 'json' : 'log',
    ...appearanceFor(
      { ...request, pretty: request.pretty ?? (request.raw ? false : undefined) },
      known,
    ),
    sources,
    rules: request.ownRules ?? known.rules,
    only: only.length > 0 ? only : undefined,
    query: request.query,
  });
}
