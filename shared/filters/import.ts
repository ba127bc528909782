import { decodeText } from '../hcl/decode-text.ts';
import { attempt, type Diagnostic } from '../hcl/diagnostic.ts';
import { formatDiagnostic } from '../hcl/format-diagnostic.ts';
import type { RuleHost } from '../rules/compile.ts';
import { compileFilter } from './compile.ts';
import { readFilters } from './hcl.ts';
import { firstError, type WrittenFilter } from './written-filter.ts';

const MAX_SHOWN_ERRORS = 3;

/** All the filters in a file, or if anything is wrong with any of them, none. */
export async function importFilters(
  name: string,
  bytes: Uint8Array,
  host: RuleHost,
): Promise<{ filters: WrittenFilter[] } | { error: string }> {
  const diagnostics: Diagnostic[] = [];
  const file = attempt(diagnostics, () => decodeText(name, bytes));
  const filters = file && (await readFilters(file, host.engines, diagnostics));
  if (!filters || diagnostics.length > 0) {
    return { error: diagnostics.slice(0, MAX_SHOWN_ERRORS).map(formatDiagnostic).join('\n\n') };
  }
  for (const filter of filters) {
    const problem = firstError((await compileFilter(filter, host)).errors);
    if (problem) return { error: `filter "${filter.name}": ${problem}` };
  }
  return { filters };
}
