import { Hono, type Context } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { suggest } from '../../shared/hcl/diagnostic.ts';
import { MAX_REQUEST_BYTES } from '../../shared/limits.ts';
import {
  SOURCE_ACTIONS,
  type ErrorBody,
  type ProjectState,
  type Role,
} from '../../shared/protocol.ts';
import type { Feed } from '../feed/feed.ts';
import { joinFrames } from '../feed/frame.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import { allow, sameSiteOnly, type Env } from './access.ts';
import { FeedStreams } from './feed-stream.ts';
import { HttpError } from './http-error.ts';
import { servePage } from './page.ts';

const DEFAULT_HISTORY_LINES = 1000;

/** One answer is built in memory, whatever `limit` asks for. */
const MAX_HISTORY_BYTES = 4 * 1024 * 1024;

const EVENT_STREAM = {
  'Content-Type': 'text/event-stream; charset=utf-8',
  'X-Accel-Buffering': 'no',
};

export interface AppOptions {
  feed: Feed;
  supervisor: Supervisor;
  ownerToken: string;
  pageDirectory: string;
  onFault(error: Error): void;
}

function wholeNumber(name: string, given: string | undefined, fallback: number): number {
  if (given === undefined) return fallback;
  if (/^\d{1,16}$/.test(given)) return Number(given);
  throw new HttpError(400, `"${name}" must be a whole number, such as 0.`);
}

export function createApp(options: AppOptions): Hono<Env> {
  const { feed, supervisor, ownerToken } = options;
  const streams = new FeedStreams(feed, supervisor);
  const viewer = allow('viewer', ownerToken);
  const owner = allow('owner', ownerToken);

  const stateFor = (role: Role): ProjectState => ({
    project: supervisor.project.name,
    role,
    sources: supervisor.describe(),
    rules: supervisor.project.rules,
    feed: feed.position,
  });

  const sourceName = (context: Context<Env>): string => {
    const name = context.req.param('name') ?? '';
    const names = supervisor.describe().map((source) => source.name);
    if (names.includes(name)) return name;
    throw new HttpError(404, `There is no source "${name}". ${suggest(name, names)}`);
  };

  const app = new Hono<Env>();
  app.use(async (context, next) => {
    context.header('X-Content-Type-Options', 'nosniff');
    context.header('Referrer-Policy', 'no-referrer');
    context.header('Cache-Control', 'no-store');
    await next();
  });
  app.use(sameSiteOnly);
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

  app.get('/api/state', viewer, (context) => context.json(stateFor(context.var.role)));

  app.get('/api/feed', viewer, (context) => {
    const { req, env } = context;
    const after = wholeNumber('after', req.header('Last-Event-ID') || req.query('after'), 0);
    const stream = streams.open(after, () => stateFor(context.var.role), env.outgoing);
    return context.body(stream, 200, EVENT_STREAM);
  });

  app.get('/api/history', viewer, (context) => {
    const before = wholeNumber('before', context.req.query('before'), feed.lastSeq + 1);
    const limit = wholeNumber('limit', context.req.query('limit'), DEFAULT_HISTORY_LINES);
    const frames = feed.before(before, limit, MAX_HISTORY_BYTES);
    return context.body(new Uint8Array(joinFrames(frames)), 200, EVENT_STREAM);
  });

  for (const action of SOURCE_ACTIONS) {
    app.post(`/api/sources/:name/${action}`, owner, (context) => {
      const name = sourceName(context);
      supervisor.control(name, action);
      return context.json(supervisor.describe().find((source) => source.name === name));
    });
  }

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
