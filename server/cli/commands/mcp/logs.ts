import { NO_RULES } from '../../../../shared/rules/rule-set.ts';
import { SearchThreads } from '../../../search/search-threads.ts';
import { warn } from '../../../terminal/output.ts';
import { briefOfLog, inPresentRun } from '../logs/brief.ts';
import { queryOf, type LogsOptions } from '../logs/request.ts';
import { ownLog } from '../logs/subject.ts';
import { whileRunning, type Call } from './project.ts';

type Input = Pick<
  LogsOptions,
  'query' | 'since' | 'until' | 'after' | 'around' | 'context' | 'raw'
> & {
  sources?: string[];
  max_bytes?: number;
};

export async function logs(
  { sources = [], max_bytes, ...given }: Input,
  call: Call,
): Promise<string> {
  const options = { ...call.options, ...given, maxBytes: max_bytes };
  const asked = {
    names: sources,
    query: await queryOf(options, ''),
    ownRules: given.raw ? NO_RULES : undefined,
  };
  const wish = inPresentRun(asked, options);
  const threads = new SearchThreads(warn);
  try {
    const read = async (): Promise<string> =>
      briefOfLog(await ownLog(options, wish), wish, options, threads);
    return (await whileRunning(call, read)) ?? (await read());
  } finally {
    await threads.close();
  }
}
