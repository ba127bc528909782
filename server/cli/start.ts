import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Project } from '../config/project.ts';
import { Cursor } from '../feed/cursor.ts';
import { Feed } from '../feed/feed.ts';
import { createApp } from '../http/app.ts';
import { DEFAULT_PORT, listen, type Listening } from '../http/listen.ts';
import { acquireLock } from '../runtime/lock.ts';
import type { RuntimeFolder } from '../runtime/runtime-folder.ts';
import { Supervisor } from '../supervisor/supervisor.ts';
import { tell, wantsColor, warn } from '../terminal/output.ts';
import { Printer } from '../terminal/printer.ts';
import { UserError } from '../user-error.ts';
import { loadConfig } from './load-config.ts';
import { runtimeFolder, type ConfigOptions } from './options.ts';

/** Once asked to stop, how long to go on printing for a terminal that is behind or paused. */
const FLUSH_MS = 2000;

/** npm passes on the Ctrl-C that the terminal has already sent us. That is not a second one. */
const ECHO_MS = 100;

export interface StartOptions extends ConfigOptions {
  port?: number;
  quiet?: boolean;
  exitWhenDone?: boolean;
}

export async function run(files: string[], options: StartOptions): Promise<number> {
  const { project } = await loadConfig(files, options);
  const folder = runtimeFolder(options);
  folder.create();
  const lock = await acquireLock(folder.path);
  if ('holder' in lock) {
    const url = folder.runningServer()?.url;
    throw new UserError(
      `This project is already running (pid ${lock.holder}${url ? `, ${url}` : ''}). ` +
        'Read it with "jaffle logs -f", or end it with "jaffle stop".',
    );
  }
  try {
    folder.remember({ files });
    return await serve(project, folder, options);
  } finally {
    folder.withdraw();
    lock.release();
  }
}

async function serve(
  project: Project,
  folder: RuntimeFolder,
  options: StartOptions,
): Promise<number> {
  const feed = new Feed({ directory: folder.history, maxBytes: project.historyBytes, warn });
  const supervisor = new Supervisor(project, feed, !options.disableColor);
  const interrupted = whenInterrupted(() => supervisor.kill());
  const server = await openDashboard(feed, supervisor, folder, options);

  const color = wantsColor(process.stdout, options.disableColor);
  const printed = options.quiet
    ? undefined
    : new Printer({ format: 'log', color, sources: project.sources, rules: project.rules }).follow(
        new Cursor(feed, feed.lastSeq),
      );
  supervisor.start();

  const exitCode = await Promise.race([
    interrupted.then(() => 0),
    // Before the feed is closed, printing ends only if standard output has, as with `| head`.
    ...(printed ? [printed.then(() => 0)] : []),
    ...(options.exitWhenDone ? [supervisor.whenDone()] : []),
  ]);
  await supervisor.shutDown();
  feed.close();
  await Promise.all([
    server.close(),
    Promise.race([printed, interrupted.then(() => sleep(FLUSH_MS))]),
  ]);
  return exitCode;
}

async function openDashboard(
  feed: Feed,
  supervisor: Supervisor,
  folder: RuntimeFolder,
  options: StartOptions,
): Promise<Listening> {
  const here = import.meta.url;
  const { port = DEFAULT_PORT, token = randomBytes(24).toString('base64url') } =
    folder.remembered();
  const app = createApp({
    feed,
    supervisor,
    ownerToken: token,
    pageDirectory: fileURLToPath(new URL('../web', here)),
    onFault: (error) => warn(`A request failed: ${options.debug ? error.stack : error.message}`),
  });
  const server = await listen(app, options.port ?? port, options.port === undefined);
  folder.remember({ token, port: options.port === 0 ? port : server.port });
  folder.announce({ pid: process.pid, url: server.url, token });
  tell(`Dashboard: ${server.url}/#token=${token}`);
  return server;
}

/** Resolves at the first signal to stop. A later Ctrl-C calls `onInsist`. */
function whenInterrupted(onInsist: () => void): Promise<void> {
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT']) {
      process.on(signal, () => {
        firstAt ??= performance.now();
        if (signal === 'SIGINT' && performance.now() - firstAt > ECHO_MS) onInsist();
        resolve();
      });
    }
  });
}
