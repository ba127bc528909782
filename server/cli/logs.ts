import { Client } from '../../shared/feed/client.ts';
import { explain } from '../../shared/hcl/diagnostic.ts';
import { Query } from '../../shared/query/query.ts';
import { NO_RULES } from '../../shared/rules/rule-set.ts';
import { ConfigError } from '../config/config-error.ts';
import { ProjectFiles } from '../config/files.ts';
import { engines } from '../engines.ts';
import { HistoryReader } from '../feed/history/reader.ts';
import type { RuntimeFolder } from '../runtime/runtime-folder.ts';
import { tell, wantsColor, warn } from '../terminal/output.ts';
import { Printer } from '../terminal/printer.ts';
import { followServer, printAll, printLast } from '../terminal/replay.ts';
import type { Lens } from '../terminal/renderer.ts';
import { UserError } from '../user-error.ts';
import { loadConfig } from './load-config.ts';
import { runtimeFolder, type ConfigOptions } from './options.ts';
import { checkSourceNames } from './source-names.ts';

interface LogsOptions extends ConfigOptions {
  follow?: boolean;
  lines?: number;
  raw?: boolean;
  json?: boolean;
  query?: string;
}

type Known = Pick<Lens, 'rules' | 'sources'>;

export async function run(names: string[], options: LogsOptions): Promise<number> {
  await Query.compile(options.query ?? '', engines).catch((error) => {
    throw new UserError(`--query: ${explain(error)}`, 2);
  });
  const folder = runtimeFolder(options);
  const history = new HistoryReader(folder.history, warn);
  const server = folder.runningServer();
  const client = server && new Client(server);
  const state = await client?.state().catch(() => undefined);
  const known = state ?? (await fromConfig(folder, options));

  const current = known.sources.map(({ name }) => name);
  const past = history.sources().filter((name) => !current.includes(name));
  const byLabel = (label: string): string =>
    (current.includes(label)
      ? undefined
      : known.sources.find((source) => source.label === label)?.name) ?? label;
  const only = names.length > 0 ? names.map(byLabel) : undefined;
  checkSourceNames(only ?? [], [...current, ...past]);
  const printer = new Printer({
    format: options.json ? 'json' : 'log',
    color: wantsColor(process.stdout, options.disableColor),
    sources: [...known.sources, ...past.map((name) => ({ name, label: name }))],
    rules: options.raw ? NO_RULES : known.rules,
    only,
    query: options.query,
  });

  const until = state?.feed.lastSeq ?? history.lastSeq();
  if (until === 0 && !state) tell('There is no history yet. "jaffle start" makes it.');
  const open =
    options.lines === undefined
      ? await printAll(printer, history, until, only)
      : await printLast(printer, history.before(until + 1, only), options.lines);

  if (!open || !options.follow) return 0;
  if (client && state) await followServer(printer, client, until, !options.raw);
  else tell('This project is not running, so there is nothing to follow.');
  return 0;
}

/** With no server to ask, the rules are those of the files that it last ran, as they are now. */
async function fromConfig(folder: RuntimeFolder, options: LogsOptions): Promise<Known> {
  const { files = [] } = folder.remembered();
  const nothing = { rules: NO_RULES, sources: [] };
  if (options.raw || (files.length === 0 && !new ProjectFiles('.').defaultFile())) return nothing;
  try {
    return (await loadConfig(files, options)).project;
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    tell(`${error.message}\n`);
    warn('The config does not load, so these lines are shown without its rules.');
    return nothing;
  }
}
