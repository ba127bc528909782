import { Hono, type Context, type MiddlewareHandler } from 'hono';
import { stream } from 'hono/streaming';
import { messageOf } from '../../shared/wording/errors.ts';
import type { ConsoleEvent } from '../../shared/protocol.ts';
import { kernelOf } from '../config/specs/source-spec.ts';
import { KernelConsole } from '../kernel/console.ts';
import type { KernelSession } from '../kernel/session.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import type { Env } from './access.ts';
import { HttpError } from './http-error.ts';
import { sourceNamedIn } from './source-lookup.ts';

/**
 * How often a blank line is sent while code runs. Clients give up on an answer that is silent for
 * some minutes.
 */
const KEEP_ALIVE_MS = 20_000;

/** A console that falls this far behind is cut off, and cannot make the server grow. */
const MAX_BACKLOG = 16 * 1024 * 1024;

/** The prompt of a kernel or an app, under `/api/sources`. */
export function consoleRoutes(supervisor: Supervisor, owner: MiddlewareHandler<Env>): Hono<Env> {
  const open = (context: Context<Env>): { session: KernelSession; prompt: KernelConsole } => {
    const { spec } = sourceNamedIn(context, supervisor);
    const kernel = kernelOf(spec);
    if (!kernel)
      throw new HttpError(409, `"${spec.name}" is a ${spec.kind}, and not a kernel or an app.`);
    const session = supervisor.find(kernel)?.session;
    if (!session)
      throw new HttpError(
        409,
        `The kernel "${kernel}" is not ready. Start it with "jaffle up ${kernel}".`,
      );
    return {
      session,
      prompt: new KernelConsole(session, kernel, spec.kind === 'app' ? spec.name : undefined),
    };
  };

  const routes = new Hono<Env>();
  routes.post('/:name/execute', owner, async (context) => {
    const { prompt } = open(context);
    const code = await context.req.text();
    context.header('Content-Type', 'application/x-ndjson');
    context.header('X-Accel-Buffering', 'no');
    return stream(context, async (body) => {
      let backlog = 0;
      let written: Promise<unknown> = Promise.resolve();
      const write = (line: string): void => {
        if (backlog > MAX_BACKLOG) return void context.env.outgoing.destroy();
        backlog += line.length;
        written = body.write(line).then(() => (backlog -= line.length));
      };
      const emit = (event: ConsoleEvent): void => write(`${JSON.stringify(event)}\n`);
      const keepAlive = setInterval(() => write('\n'), KEEP_ALIVE_MS);
      await prompt.run(code, context.req.query('final') !== undefined, emit).catch((error) => {
        emit({ type: 'output', text: `Not finished: ${messageOf(error)}.\n` });
        emit({ type: 'done', ok: false });
      });
      clearInterval(keepAlive);
      await written;
    });
  });

  routes.post('/:name/answer', owner, async (context) => {
    if (open(context).prompt.answer(await context.req.text())) return context.body(null, 204);
    throw new HttpError(409, 'The kernel is not waiting for input.');
  });

  routes.post('/:name/complete', owner, async (context) => {
    const { prompt } = open(context);
    return context.json(
      await prompt.complete(await context.req.text()).catch(() => ({ matches: [], start: 0 })),
    );
  });

  routes.post('/:name/interrupt', owner, (context) => {
    open(context).session.interrupt();
    return context.body(null, 204);
  });
  return routes;
}
