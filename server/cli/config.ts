import { printConfig } from '../config/print.ts';

import { writeOut } from '../terminal/output.ts';
import { loadConfig } from './load-config.ts';
import type { ConfigOptions } from './options.ts';

export async function run(
  files: string[],
  options: ConfigOptions & { json?: boolean },
): Promise<number> {
  const { evaluated, conceal } = await loadConfig(files, options);
  const text = options.json
    ? JSON.stringify(evaluated, (_key, value) => conceal(value), 2)
    : printConfig(evaluated, conceal);
  await writeOut(`${text}\n`);
  return 0;
}
