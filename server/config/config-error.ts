import type { Diagnostic } from '../../shared/hcl/diagnostic.ts';
import { formatDiagnostic } from '../../shared/hcl/format-diagnostic.ts';
import { UserError } from '../user-error.ts';

/** The most diagnostics shown. More would scroll the first, and likeliest, cause off the screen. */
const MAX_SHOWN_DIAGNOSTICS = 50;

function describe(diagnostics: Diagnostic[]): string {
  const shown = diagnostics.slice(0, MAX_SHOWN_DIAGNOSTICS).map(formatDiagnostic);
  const more = diagnostics.length - shown.length;
  return [...shown, ...(more > 0 ? [`… and ${more} more.`] : [])].join('\n\n');
}

export class ConfigError extends UserError {
  constructor(
    /** What is wrong, or the message that another process has made of that. */
    faults: Diagnostic[] | string,
    /** The paths that were read or looked for, where a fix will show. */
    readonly consulted: string[],
  ) {
    super(typeof faults === 'string' ? faults : describe(faults), 2);
  }
}
