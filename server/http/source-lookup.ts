import type { Context } from 'hono';
import { suggest } from '../../shared/hcl/diagnostic.ts';
import type { Source } from '../supervisor/source.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import { HttpError } from './http-error.ts';

/** The source that a route's `:name` stands for. */
export function sourceNamedIn(context: Context, supervisor: Supervisor): Source {
  const name = context.req.param('name') ?? '';
  const source = supervisor.find(name);
  if (source) return source;
  const names = supervisor.describe().map((each) => each.name);
  throw new HttpError(404, `There is no source "${name}". ${suggest(name, names)}`);
}
