import { printConfig } from '../config/print.ts';
import { scrub } from '../config/secrets.ts';
import { writeOut } from '../terminal/output.ts';
import { loadConfig } from './load-config.ts';
import type { ConfigOptions } from './options.ts';

export async function run(
  files: string[],
  options: ConfigOptions & { json?: boolean },
): Promise<number> {
  const { evaluated, project } = await loadConfig(files, options);
  const hide = (text: string): string => scrub(text, project.redaction.secrets);
  const json = (): string =>
    JSON.stringify(
      evaluated,
      (_key, value) => (typeof value === 'string' ? hide(value) : value),
      2,
    );
  await writeOut(`${options.json ? json() : hide(printConfig(evaluated))}\n`);
  return 0;
}
