import { countLines } from '../../../shared/log/chunk.ts';
import { engines } from '../../engines.ts';
import { LineSplitter } from '../../feed/capture/line-splitter.ts';
import { decodingWithNote, Transcoder } from '../../feed/capture/transcoder.ts';
import { frameOf, bytesOf } from '../../feed/frame.ts';
import { Redactor } from '../../feed/redactor.ts';
import { wantsColor, warn } from '../../terminal/output.ts';
import { Printer } from '../../terminal/printer.ts';
import { UserError } from '../../user-error.ts';
import { loadConfig } from '../load-config.ts';
import type { ConfigOptions } from '../options.ts';
import { resolveSourceNames } from '../client/source-names.ts';

export async function run(
  files: string[],
  options: ConfigOptions & { source?: string; encoding?: string },
): Promise<number> {
  const log = files.find((name) => /\.(?:log|txt|jsonl)$/.test(name));
  if (log)
    throw new UserError(
      `The files named here are configs. To filter a log: jaffle filter < ${log}`,
      2,
    );
  const { sources, disabled, rules, redaction } = (await loadConfig(files, options)).project;
  const known = [...sources, ...disabled.map((name) => ({ name }))];
  const [source = ''] = resolveSourceNames(options.source ? [options.source] : [], known);

  const color = wantsColor(process.stdout, options.disableColor);
  const printer = new Printer({ format: 'message', color, sources: [], rules });
  const redactor = new Redactor();
  redactor.configure(redaction, await engines.regex());
  const launch = sources.find(({ name }) => name === source)?.launch;
  const encoding =
    options.encoding ?? (launch && 'encoding' in launch ? launch.encoding : undefined);
  const transcoder = new Transcoder(decodingWithNote(encoding, 'flag', warn));
  const splitter = new LineSplitter();
  const print = (runs: string[]): Promise<boolean> => {
    const header = { seq: 1, time: 0, source, stream: 'stdout' } as const;
    return printer.print(
      bytesOf(
        runs.map((text) =>
          frameOf({ ...header, count: countLines(text), text: redactor.lines(source, text) }),
        ),
      ),
      'any',
    );
  };

  for await (const bytes of process.stdin) {
    if (!(await print(splitter.write(transcoder.write(bytes))))) return 0;
  }
  await print([...splitter.write(transcoder.end()), ...splitter.end()]);
  await printer.finish();
  return 0;
}
