import type { Handler } from 'hono';
import { MAX_SOURCES } from '../../shared/limits.ts';
import { isSourceName, SOURCE_NAME_RULE } from '../config/source-name.ts';
import { pipeSpec } from '../config/specs/source-spec.ts';
import { ENCODING_RULE, encodingNamed } from '../feed/capture/encoding.ts';
import { hasRun } from '../supervisor/state-machine.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import type { Env } from './access.ts';
import { HttpError } from './http-error.ts';

/** Makes a request's body a source, for as long as it goes on. */
export function receivePipe(supervisor: Supervisor): Handler<Env> {
  return async (context) => {
    const name = context.req.param('name') ?? '';
    const existing = supervisor.find(name);
    if (!isSourceName(name))
      throw new HttpError(400, `This cannot be a source's name. ${SOURCE_NAME_RULE}`);
    const named = context.req.query('encoding');
    const encoding = named === undefined ? undefined : encodingNamed(named);
    if (named !== undefined && !encoding)
      throw new HttpError(400, `There is no such encoding. ${ENCODING_RULE}`);
    if (existing && (existing.spec.kind !== 'pipe' || hasRun(existing.state))) {
      throw new HttpError(409, `There is a source "${name}" already. Choose another name.`);
    }
    if (supervisor.shuttingDown) throw new HttpError(409, 'The project is stopping.');
    if (!existing && supervisor.describe().length >= MAX_SOURCES) {
      throw new HttpError(409, `There are ${MAX_SOURCES} sources already. Reuse a pipe's name.`);
    }

    const source = supervisor.add(pipeSpec(name, context.env.incoming, encoding));
    await supervisor.when(() => !hasRun(source.state));
    if (source.state.name !== 'succeeded')
      throw new HttpError(409, `"${name}" was stopped before its input ended.`);
    return context.body(null, 204);
  };
}
