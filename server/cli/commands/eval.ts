import { toJson } from '../../../shared/hcl/json.ts';
import { evaluateInProject } from '../../config/evaluate.ts';
import { printValue } from '../../config/print.ts';
import { writeOut } from '../../terminal/output.ts';
import { withLivePorts } from '../client/live-ports.ts';
import { loadOptions, showWarnings } from '../load-config.ts';
import type { ConfigOptions } from '../options.ts';

export async function run(
  [expression = '', ...files]: string[],
  options: ConfigOptions & { json?: boolean; raw?: boolean },
): Promise<number> {
  const { value, warnings } = await withLivePorts(options, (autoPorts) =>
    evaluateInProject(expression, loadOptions(files, { ...options, autoPorts })),
  );
  showWarnings(warnings);
  const data = toJson(value);
  if (options.json) await writeOut(`${JSON.stringify(data)}\n`);
  else await writeOut(`${options.raw && typeof data === 'string' ? data : printValue(value)}\n`);
  return 0;
}
