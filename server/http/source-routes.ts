import { Hono, type Context, type MiddlewareHandler } from 'hono';

import { SOURCE_ACTIONS } from '../../shared/protocol.ts';
import { traitsOf } from '../../shared/sources/kinds.ts';
import type { Leader } from '../process/launch.ts';
import type { Source } from '../supervisor/source.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import type { Env } from './access.ts';
import { HttpError } from './http-error.ts';
import { wholeNumber } from './parameters.ts';
import { sourceNamedIn } from './source-lookup.ts';

/** An attached reader that falls this far behind is cut off, and cannot make the server grow. */
const MAX_TERMINAL_BACKLOG = 4 * 1024 * 1024;

const MAX_TERMINAL_SIZE = 1000;

/** Control of one source, under `/api/sources`. */
export function sourceRoutes(supervisor: Supervisor, owner: MiddlewareHandler<Env>): Hono<Env> {
  const sourceOf = (context: Context<Env>): Source => sourceNamedIn(context, supervisor);
  const notRunning = ({ spec }: Source): HttpError =>
    new HttpError(
      409,
      `"${spec.name}" has no running process. Start it with "jaffle up ${spec.name}".`,
    );
  const leaderOf = (context: Context<Env>): Leader => {
    const source = sourceOf(context);
    if (source.terminal.leader) return source.terminal.leader;
    throw notRunning(source);
  };

  const routes = new Hono<Env>();
  for (const action of SOURCE_ACTIONS) {
    routes.post(`/:name/${action}`, owner, async (context) => {
      const source = sourceOf(context);
      if (supervisor.shuttingDown) throw new HttpError(409, 'The project is stopping.');
      const { startedBy } = traitsOf(source.spec);
      if (startedBy && action !== 'stop') throw new HttpError(409, startedBy);
      supervisor.control(source, action);
      await supervisor.when(() => true);
      return context.json(supervisor.describe().find(({ name }) => name === source.spec.name));
    });
  }

  routes.post('/:name/input', owner, async (context) => {
    const input = Buffer.from(await context.req.arrayBuffer());
    leaderOf(context).write(input);
    return context.body(null, 204);
  });

  routes.post('/:name/resize', owner, (context) => {
    const size = (name: string): number =>
      Math.max(1, Math.min(wholeNumber(name, context.req.query(name)), MAX_TERMINAL_SIZE));
    leaderOf(context).resize(size('columns'), size('rows'));
    return context.body(null, 204);
  });

  routes.get('/:name/terminal', owner, (context) => {
    const source = sourceOf(context);
    if (!source.terminal.leader) throw notRunning(source);
    const { outgoing } = context.env;
    const stream = new ReadableStream<Uint8Array>(
      {
        start(controller) {
          const detach = source.terminal.attach(
            (bytes) => {
              if (outgoing.destroyed) return;
              if (!bytes) controller.close();
              else if ((controller.desiredSize ?? 0) < 0) outgoing.destroy();
              else controller.enqueue(bytes);
            },
            context.req.query('passive') === undefined,
          );
          outgoing.once('close', detach);
        },
      },
      new ByteLengthQueuingStrategy({ highWaterMark: MAX_TERMINAL_BACKLOG }),
    );
    return context.body(stream, 200, {
      'Content-Type': 'application/octet-stream',
      'X-Accel-Buffering': 'no',
    });
  });
  return routes;
}
