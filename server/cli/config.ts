import { printConfig } from '../config/print.ts';
import { writeOut } from '../terminal/output.ts';
import { loadConfig } from './load-config.ts';
import type { ConfigOptions } from './options.ts';

export async function run(
  files: string[],
  options: ConfigOptions & { json?: boolean },
): Promise<number> {
  const { evaluated } = await loadConfig(files, options);
  await writeOut(`${options.json ? JSON.stringify(evaluated, null, 2) : printConfig(evaluated)}\n`);
  return 0;
}
