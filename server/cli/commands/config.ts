import { printConfig } from '../../config/print.ts';
import { writeOut } from '../../terminal/output.ts';
import { withLivePorts } from '../client/live-ports.ts';
import { loadConfig } from '../load-config.ts';
import type { ConfigOptions } from '../options.ts';

export async function run(
  files: string[],
  options: ConfigOptions & { json?: boolean },
): Promise<number> {
  const { shown } = await withLivePorts(options, (autoPorts) =>
    loadConfig(files, { ...options, autoPorts }),
  );
  const text = options.json ? JSON.stringify(shown(), null, 2) : printConfig(shown());
  await writeOut(`${text}\n`);
  return 0;
}
