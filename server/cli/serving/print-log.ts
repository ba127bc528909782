// Prints the log of the project that this process runs, with keys and a status line on a terminal.
import { messageOf } from '../../../shared/wording/errors.ts';
import { Client } from '../../../shared/feed/client.ts';
import type { Level } from '../../../shared/log/level.ts';
import { engines } from '../../engines.ts';
import type { Feed } from '../../feed/feed.ts';
import { settingsOf } from '../../problems/settings.ts';
import type { ServerInfo } from '../../runtime/runtime-folder.ts';
import type { Supervisor } from '../../supervisor/supervisor.ts';
import type { RunningProject } from '../../terminal/keys/actions.ts';
import { Controls } from '../../terminal/keys/controls.ts';
import { LiveLog } from '../../terminal/live-log.ts';
import type { LogFormat } from '../../terminal/log-format.ts';
import { isInteractive, warn } from '../../terminal/output.ts';
import { Printer } from '../../terminal/printer.ts';
import type { PrintSettings } from '../../terminal/renderer.ts';
import { appearanceFor, placeSettings, type AppearanceOptions } from '../appearance.ts';
import { openInBrowser } from './browser.ts';
import { openPrompt } from '../commands/console.ts';
import { linkTo } from '../client/running.ts';

export interface PrintOptions extends AppearanceOptions {
  logLevel?: Level;
  logFormat?: LogFormat;
  logDatefmt?: string;
  /**
   * Whether to read keys. This is false after `--no-keys`, and absent for a command that has no
   * keys.
   */
  keys?: boolean;
}

interface Parts {
  feed: Feed;
  supervisor: Supervisor;
  server: ServerInfo;
}

/** Prints the feed until it or standard output closes. A fault in printing stops nothing else. */
export async function printLog(parts: Parts, options: PrintOptions): Promise<void> {
  const { feed, supervisor } = parts;
  const current = (): Omit<PrintSettings, 'format'> => ({
    ...appearanceFor(options, settingsOf(supervisor.project)),
    rules: supervisor.project.rules,
    sources: supervisor
      .describe()
      .map(({ name, label, groups, runStart }) => ({ name, label, groups, runStart })),
  });
  const printer = new Printer({
    ...current(),
    format: 'log',
    minimumLevel: options.debug ? undefined : options.logLevel,
    logFormat: options.logFormat,
    dateFormat: options.logDatefmt,
  });
  supervisor.subscribe(() => printer.adjust(current()));
  const log = new LiveLog(feed, printer);
  const stopping = supervisor.when(() => supervisor.shuttingDown);

  const { footer } = printer;
  const project =
    footer && options.keys && isInteractive() && (await runningProject(parts, options));
  const controls = project
    ? new Controls(project, log, footer, printer.thread.settings.color)
    : undefined;
  void stopping.then(() => controls?.close());
  try {
    await log.print();
  } catch (error) {
    controls?.close();
    warn(`The log cannot be printed any more (${messageOf(error)}). The dashboard still has it.`);
    await stopping;
  }
}

/** The keys act through the HTTP API, as the dashboard's buttons do. */
async function runningProject(
  { supervisor, server }: Parts,
  options: PrintOptions,
): Promise<RunningProject> {
  const client = new Client(server);
  return {
    client,
    link: linkTo(server),
    regex: await engines.regex(),
    sources: () => supervisor.describe(),
    problems: () => supervisor.problems,
    configError: () => supervisor.configError,
    places: () => placeSettings(settingsOf(supervisor.project)),
    subscribe: (listener) => supervisor.subscribe(listener),
    openPrompt: (source) => openPrompt(client, source, options),
    openDashboard: () => openInBrowser(linkTo(server)),
  };
}
