// A search of history, under `/api/search`. The reader asks for one range at a time, so a search
// that is abandoned costs nothing more. All the reading is done in a thread of its own.
import { Hono, type Context, type MiddlewareHandler } from 'hono';
import * as z from 'zod/mini';
import { MAX_SOURCES } from '../../shared/limits.ts';
import type { SeqRange } from '../../shared/log/chunk.ts';
import type { Role } from '../../shared/protocol.ts';
import { MAX_WORD_LENGTH, MAX_WORDS } from '../../shared/search/narrowing.ts';
import type { Feed } from '../feed/feed.ts';
import { GuardedWorker, REPLACED } from '../guarded-worker.ts';
import type { NarrowingJob, NarrowingWorker } from '../search/narrowing-worker.ts';
import { FILES_PER_RANGE, filesIn, planSearch } from '../search/ranges.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import type { Env } from './access.ts';
import { HttpError } from './http-error.ts';

/**
 * The most open searches for each role. An answer holds some megabytes until its reader has taken
 * it.
 */
const MAX_OPEN_REQUESTS = 6;

/** The thread gives its memory back when nobody has searched for this long. */
const IDLE_MS = 10_000;

const bound = z.optional(z.number());
// A character may take two UTF-16 units.
const word = z.string().check(z.minLength(1), z.maxLength(2 * MAX_WORD_LENGTH));

const SearchRequest = z.object({
  from: z.int(),
  to: z.int(),
  narrowing: z
    .array(
      z.object({
        name: z.string(),
        words: z.optional(z.array(word).check(z.minLength(1), z.maxLength(MAX_WORDS))),
        since: bound,
        until: bound,
        from: bound,
        to: bound,
        isInHouse: z._default(z.boolean(), false),
        hidesRequests: z._default(z.boolean(), false),
      }),
    )
    .check(
      z.maxLength(MAX_SOURCES),
      z.refine((sources) => new Set(sources.map(({ name }) => name)).size === sources.length),
    ),
});

/** Runs one job at a time, and drops those whose readers have left meanwhile. */
class NarrowingThread {
  private worker: GuardedWorker<NarrowingWorker> | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private idle: NodeJS.Timeout | undefined;

  narrow(
    job: NarrowingJob,
    range: SeqRange,
    isWanted: () => boolean,
  ): Promise<Uint8Array<ArrayBuffer>> {
    const answer = this.queue.then(async () => {
      if (!isWanted()) return new Uint8Array();
      clearTimeout(this.idle);
      const worker = (this.worker ??= new GuardedWorker('narrowing-worker.js'));
      const events = await worker.call((remote) => remote.narrow(job, range));
      this.idle = setTimeout(() => this.close(), IDLE_MS).unref();
      return events === REPLACED ? new Uint8Array() : events;
    });
    this.queue = answer.catch(() => this.close());
    return answer;
  }

  private close(): void {
    this.worker?.close();
    this.worker = undefined;
  }
}

export function searchRoutes(
  feed: Feed,
  supervisor: Supervisor,
  viewer: MiddlewareHandler<Env>,
): Hono<Env> {
  const thread = new NarrowingThread();
  const open: Record<Role, number> = { owner: 0, viewer: 0 };
  const admit = ({ var: { role }, env: { outgoing } }: Context<Env>): void => {
    if (open[role] >= MAX_OPEN_REQUESTS)
      throw new HttpError(429, 'Too many searches are under way. Try again.');
    if (outgoing.destroyed) return;
    open[role]++;
    outgoing.once('close', () => open[role]--);
  };

  const routes = new Hono<Env>();
  routes.get('/', viewer, (context) => context.json(planSearch(feed.directory, feed.lastSeq)));
  routes.post('/', viewer, async (context) => {
    const { data } = SearchRequest.safeParse(await context.req.json().catch(() => undefined));
    if (!data)
      throw new HttpError(
        400,
        `The body must be {from, to, narrowing: [{name, words}]}, with each source once and at most ${MAX_WORDS} words for it.`,
      );
    const { narrowing, ...range } = data;
    if (filesIn(feed.directory, range) > 2 * FILES_PER_RANGE)
      throw new HttpError(
        413,
        'This range is too long. Ask for one of those that GET /api/search lists.',
      );
    admit(context);
    const isScreened = context.var.role !== 'owner' && supervisor.project.screening.isOn;
    const { id: historyId, lastSeq } = feed.position;
    const secrets = isScreened ? [...supervisor.screen.values] : undefined;
    const job = { directory: feed.directory, narrowing, secrets, historyId, lastSeq };
    const events = await thread.narrow(job, range, () => !context.env.outgoing.destroyed);
    return context.body(events, 200, { 'Content-Type': 'text/event-stream' });
  });
  return routes;
}
