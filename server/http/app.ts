// This folder is the dashboard's HTTP server and API. Start with `createApp`, here, which lists the
// routes and mounts those in the `*-route.ts` and `*-routes.ts` files. `access.ts` decides whether
// a caller is the owner or a viewer, and `feed-stream.ts` serves the live feed. `listen.ts`,
// `listener.ts` and `dashboard-server.ts` hold the port, and open it to the network.

import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { Hono, type MiddlewareHandler } from 'hono';
import { bodyLimit } from 'hono/body-limit';

import { MAX_REQUEST_BYTES } from '../../shared/limits.ts';
import type { ErrorBody, ProjectState, Role } from '../../shared/protocol.ts';
import type { Feed } from '../feed/feed.ts';
import { joinFrames } from '../feed/frame.ts';
import { ScreenedFeed } from '../feed/secrets/screened-feed.ts';
import { branchReader } from '../git.ts';
import { settingsOf } from '../problems/settings.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import { pendingChangesDone } from '../watch/pending-changes.ts';
import { Access, type Env } from './access.ts';
import { consoleRoutes } from './console-routes.ts';
import type { DashboardServer } from './dashboard-server.ts';
import { FeedStreams } from './feed-stream.ts';
import { saveFilter } from './filter-route.ts';
import { HttpError } from './http-error.ts';
import { servePage } from './page.ts';
import { wholeNumber } from './parameters.ts';
import { receivePipe } from './pipe-route.ts';
import { problemRoutes } from './problem-routes.ts';
import { searchRoutes } from './search-routes.ts';
import { shareRoutes } from './share-routes.ts';
import { sourceRoutes } from './source-routes.ts';
import type { Tokens } from './tokens.ts';
import { stateForViewer } from './viewer-state.ts';

const DEFAULT_HISTORY_LINES = 1000;

/**
 * The most history in one answer, whatever `limit` asks for, since the answer is built in memory.
 */
const MAX_HISTORY_BYTES = 4 * 1024 * 1024;

const EVENT_STREAM = {
  'Content-Type': 'text/event-stream; charset=utf-8',
  'X-Accel-Buffering': 'no',
};

export interface AppOptions {
  feed: Feed;
  supervisor: Supervisor;
  tokens: Tokens;
  server: DashboardServer;
  pageDirectory: string;
  describeTelemetry(): Pick<ProjectState, 'telemetry' | 'exports'>;
  onFault(error: Error): void;
}

export function createApp(options: AppOptions): Hono<Env> {
  const { feed, supervisor, tokens, server } = options;
  const streams = new FeedStreams(feed, supervisor);
  const projectId = createHash('sha256')
    .update(supervisor.project.directory)
    .digest('hex')
    .slice(0, 16);
  const access = new Access(tokens, () => supervisor.project.dashboard);
  const viewer = access.allow('viewer');
  const owner = access.allow('owner');

  const branch = branchReader(() => supervisor.project.directory);

  const stateFor = (role: Role): ProjectState => {
    const state: ProjectState = {
      project: basename(supervisor.project.directory),
      projectId,
      directory: supervisor.project.directory,
      folders: settingsOf(supervisor.project).folders,
      branch: branch(),
      role: 'owner',
      sources: supervisor.describe(),
      problems: supervisor.problems,
      rules: supervisor.project.rules,
      feed: feed.position,
      viewers: streams.audience.size,
      configError: supervisor.configError,
      ...options.describeTelemetry(),
    };
    return role === 'owner' ? state : stateForViewer(state, supervisor);
  };
  const screenFor = (role: Role): ScreenedFeed | undefined =>
    role === 'owner'
      ? undefined
      : new ScreenedFeed(supervisor.screen, () => supervisor.project.screening.isOn);
  // Lines that the user has deleted from the disk must not be served from memory.
  const freshHistory: MiddlewareHandler<Env> = (_, next) => {
    feed.checkHistory();
    return next();
  };

  const app = new Hono<Env>();
  app.use(async (context, next) => {
    context.header('X-Content-Type-Options', 'nosniff');
    context.header('Referrer-Policy', 'no-referrer');
    context.header('Cache-Control', 'no-store');
    await next();
  });
  app.use(access.sameSiteOnly);
  // A pipe's body is streamed and never held, so this route comes before the limit on bodies.
  app.post('/api/pipes/:name', owner, receivePipe(supervisor));
  app.use(
    bodyLimit({
      maxSize: MAX_REQUEST_BYTES,
      onError() {
        throw new HttpError(
          413,
          `A request's body may have at most ${MAX_REQUEST_BYTES >> 20} MB.`,
        );
      },
    }),
  );

  app.get('/api/state', viewer, freshHistory, async (context) => {
    await supervisor.measure();
    return context.json(stateFor(context.var.role));
  });

  app.get('/api/feed', viewer, freshHistory, (context) => {
    const { req, env } = context;
    const after = wholeNumber('after', req.header('Last-Event-ID') || req.query('after'), 0);
    const { role } = context.var;
    const stream = streams.open({
      after,
      role,
      screen: screenFor(role),
      browser: req.query('browser'),
      once: req.query('once') !== undefined,
      isStillAllowed: () => access.roleOf(context) !== undefined,
      state: () => stateFor(role),
      response: env.outgoing,
    });
    return context.body(stream, 200, EVENT_STREAM);
  });

  app.get('/api/history', viewer, freshHistory, (context) => {
    const before = wholeNumber('before', context.req.query('before'), feed.lastSeq + 1);
    const limit = wholeNumber('limit', context.req.query('limit'), DEFAULT_HISTORY_LINES);
    const screen = screenFor(context.var.role);
    const frames = feed
      .before(before, limit, MAX_HISTORY_BYTES)
      .map((frame) => screen?.frame(frame) ?? frame);
    return context.body(new Uint8Array(joinFrames(frames)), 200, EVENT_STREAM);
  });

  app.post('/api/settle', viewer, async (context) => {
    const names: unknown = await context.req.json().catch(() => []);
    if (!Array.isArray(names))
      throw new HttpError(400, 'The body must be a list of source names, or empty.');
    await pendingChangesDone(names.map(String));
    return context.body(null, 204);
  });

  app.get('/api/search', viewer, freshHistory);
  app.route('/api/search', searchRoutes(feed, supervisor, viewer));
  app.route('/api/sources', sourceRoutes(supervisor, owner));
  app.route('/api/sources', consoleRoutes(supervisor, owner));
  app.route('/api', problemRoutes(supervisor, { viewer, owner }));
  app.route(
    '/api/share',
    shareRoutes({ server, tokens, onRevoked: () => streams.refresh() }, owner),
  );
  app.post('/api/filters', owner, saveFilter(supervisor));
  app.get('*', servePage(options.pageDirectory));

  app.notFound((context) => context.json<ErrorBody>({ error: 'There is no such route.' }, 404));
  app.onError((error, context) => {
    if (error instanceof HttpError)
      return context.json<ErrorBody>({ error: error.message }, error.status);
    options.onFault(error);
    return context.json<ErrorBody>({ error: 'The server failed. Its terminal says why.' }, 500);
  });
  return app;
}
