import type { Handler } from 'hono';
import { messageOf } from '../../shared/wording/errors.ts';
import { compileFilter } from '../../shared/filters/compile.ts';
import { printFilter } from '../../shared/filters/hcl.ts';
import { firstError, WrittenFilter } from '../../shared/filters/written-filter.ts';
import { appendToLocalFile } from '../config/inputs/local-file.ts';
import { UNOBSERVED } from '../../shared/rules/compile.ts';
import { engines } from '../engines.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import type { Env } from './access.ts';
import { HttpError } from './http-error.ts';

/** Saves a personal filter into `jaffle.local.hcl`, from where a reload brings it to everyone. */
export function saveFilter(supervisor: Supervisor): Handler<Env> {
  return async (context) => {
    const { data: written } = WrittenFilter.safeParse(
      await context.req.json().catch(() => undefined),
    );
    if (!written?.name) throw new HttpError(400, 'The body must be a filter with a name, as JSON.');

    // It is compiled as a browser would, so what is saved can call nothing that a browser could not.
    const problem = firstError(
      (await compileFilter(written, { engines, observer: UNOBSERVED, switchedOff: new Set() }))
        .errors,
    );
    if (problem) throw new HttpError(400, problem);
    if (supervisor.project.rules.filters.some(({ name }) => name === written.name)) {
      throw new HttpError(
        409,
        `The config has a filter "${written.name}" already. Rename this one.`,
      );
    }
    try {
      appendToLocalFile(supervisor.project.directory, printFilter(written));
    } catch (error) {
      throw new HttpError(409, messageOf(error));
    }
    return context.body(null, 204);
  };
}
