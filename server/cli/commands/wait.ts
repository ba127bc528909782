import { explain } from '../../../shared/hcl/diagnostic.ts';
import type { SourceState } from '../../../shared/protocol.ts';
import { Query } from '../../../shared/query/query.ts';
import { engines } from '../../engines.ts';
import { writeOut } from '../../terminal/output.ts';
import { UserError } from '../../user-error.ts';
import type { CommonOptions } from '../options.ts';
import { serverOnceStarted, withClient } from '../client/running.ts';
import { resolveSourceNames } from '../client/source-names.ts';
import { listWithUrls, warnOfRefusedEdit } from '../client/source-report.ts';
import { asksForNotes, waitForRecord } from '../client/wait-for-record.ts';
import { DEFAULT_TIMEOUT_MS, waitForEdits, waitUntilReady } from '../client/wait-until-ready.ts';

/**
 * How long to wait for a project to appear. In `jaffle & jaffle wait`, it may not have begun yet.
 */
const START_GRACE_MS = 3000;

interface Options extends CommonOptions {
  timeout?: number;
  for?: string;
  after?: number;
}

export async function run(wanted: string[], options: Options): Promise<number> {
  const { timeout: timeoutMs = DEFAULT_TIMEOUT_MS, for: text, after } = options;
  if (after !== undefined && text === undefined) throw new UserError('--after needs --for.', 2);
  const compile = (sources?: SourceState[]): Promise<Query | undefined> =>
    Query.compile(text ?? '', engines, sources).catch((error) => {
      throw new UserError(`--for: ${explain(error)}`, 2);
    });
  if (text !== undefined && !(await compile()))
    throw new UserError('--for needs a query, such as "listening on".', 2);

  await serverOnceStarted(options, Math.min(START_GRACE_MS, timeoutMs));
  return withClient(options, async (client) => {
    const names = resolveSourceNames(wanted, (await client.state()).sources);
    await waitForEdits(client, names, AbortSignal.timeout(timeoutMs));
    const state = await client.state();
    warnOfRefusedEdit(state);
    const query = await compile(state.sources);
    if (query) {
      const { record } = await waitForRecord(client, state, {
        query,
        withNotes: asksForNotes(text ?? ''),
        names,
        after,
        timeoutMs,
      });
      await writeOut(`${record.lines.join('\n')}\n`);
    } else {
      await writeOut(
        listWithUrls(await waitUntilReady(client, names.length > 0 ? names : undefined, timeoutMs)),
      );
    }
    return 0;
  });
}
