import { join } from 'node:path';
import { Hono, type MiddlewareHandler } from 'hono';
import * as z from 'zod/mini';
import { DISMISSED } from '../../shared/problems/notes.ts';
import { summaryOf, type ProblemDetails } from '../../shared/problems/problem.ts';
import { excerptOf } from '../problems/excerpt.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import type { Env } from './access.ts';
import { HttpError } from './http-error.ts';
import { wholeNumber } from './parameters.ts';
import { problemForViewer } from './viewer-state.ts';

/** The most places in one request, which is more than a screenful of rows has. */
const MAX_PLACES = 500;

const PlacesRequest = z.object({
  source: z.string(),
  places: z
    .array(z.object({ path: z.string(), name: z.optional(z.string()) }))
    .check(z.maxLength(MAX_PLACES)),
});

/** What is broken, and where. These are under `/api`. */
export function problemRoutes(
  supervisor: Supervisor,
  { viewer, owner }: Record<'viewer' | 'owner', MiddlewareHandler<Env>>,
): Hono<Env> {
  const present = async (): Promise<ProblemDetails[]> =>
    supervisor.inSourceOrder(await supervisor.monitor.details());

  const routes = new Hono<Env>();
  routes.get('/problems', viewer, async (context) => {
    const problems = await present();
    if (context.var.role !== 'owner')
      return context.json(problems.map((problem) => problemForViewer(problem, supervisor)));
    // One file at a time, since there may be more problems than descriptors.
    for (const problem of problems)
      problem.excerpt = await excerptOf(problem, supervisor.project.directory);
    return context.json(problems);
  });

  routes.post('/problems/:firstSeq/dismiss', owner, async (context) => {
    const firstSeq = wholeNumber('firstSeq', context.req.param('firstSeq'));
    const problem = (await present()).find((each) => each.firstSeq === firstSeq);
    if (!problem) throw new HttpError(404, 'This problem has gone already.');
    // The dismissal is a note in the feed, so that it also holds when no server runs.
    supervisor.find(problem.source)?.note(DISMISSED + summaryOf(problem));
    await supervisor.monitor.details();
    return context.body(null, 204);
  });

  routes.post('/places', owner, async (context) => {
    const { data } = PlacesRequest.safeParse(await context.req.json().catch(() => undefined));
    if (!data)
      throw new HttpError(
        400,
        `The body must be {source, places: [{path}]}, with at most ${MAX_PLACES} places.`,
      );
    const files = await supervisor.monitor.find(data.source, data.places);
    const { directory } = supervisor.project;
    return context.json(
      data.places
        .map((_, index) => files[index])
        .map((file) => (file ? join(directory, file) : null)),
    );
  });
  return routes;
}
