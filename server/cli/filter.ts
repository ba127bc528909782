import { countLines } from '../../shared/log/chunk.ts';
import { LineSplitter } from '../feed/capture/line-splitter.ts';
import { frameOf } from '../feed/frame.ts';
import { wantsColor } from '../terminal/output.ts';
import { Printer } from '../terminal/printer.ts';
import { checkSourceNames, loadConfig } from './load-config.ts';
import type { ConfigOptions } from './options.ts';

export async function run(
  files: string[],
  options: ConfigOptions & { source?: string },
): Promise<number> {
  const { sources, disabled, rules } = (await loadConfig(files, options)).project;
  const { source = '' } = options;
  if (source) checkSourceNames([source], [...sources.map(({ name }) => name), ...disabled]);

  const color = wantsColor(process.stdout, options.disableColor);
  const printer = new Printer({ format: 'message', color, sources: [], rules });
  const splitter = new LineSplitter();
  const printEnded = async (): Promise<boolean> => {
    const text = splitter.take();
    if (text === undefined) return true;
    const chunk = {
      seq: 1,
      count: countLines(text),
      time: 0,
      source,
      stream: 'stdout',
      text,
    } as const;
    return printer.print(frameOf(chunk).bytes);
  };

  for await (const bytes of process.stdin) {
    splitter.write(bytes);
    if (!(await printEnded())) return 0;
  }
  splitter.end();
  await printEnded();
  return 0;
}
