import type { Diagnostic } from '../../../shared/hcl/diagnostic.ts';

/** Whether a shell can have a variable of this name. */
export const isShellName = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);

/** A word, or a part of one, in which a shell would expand nothing. */
const PLAIN_PART = /[\w@%+=:,./-]|'[^']*'|"[^"$`\\]*"/.source;
const PLAIN_WORD = new RegExp(`(?:${PLAIN_PART})+`, 'g');

/** These first words mean something only to a shell. */
const SHELL_WORD =
  /^(?:[.:]|\w+=.*|alias|cd|command|eval|exec|exit|export|read|set|source|time|trap|type|ulimit|umask|unset|wait)$/s;

/** The words of a command that means the same without a shell. */
function plainWords(command: string): string[] | undefined {
  if (/[^ \t]/.test(command.trim().replace(PLAIN_WORD, ''))) return undefined;
  const words = (command.match(PLAIN_WORD) ?? []).map((word) =>
    word.replace(/(['"])(.*?)\1/gs, '$2'),
  );
  return SHELL_WORD.test(words[0] ?? '') ? undefined : words;
}

/**
 * Some shells, Debian's `sh` among them, do not pass on a variable with a name like `log.level`.
 * A command that is given one therefore runs without a shell if it can, and gets a warning if not.
 */
export function keepingVariables(
  source: string,
  command: string | string[],
  variables: string[],
  diagnostics: Diagnostic[],
): string | string[] {
  if (typeof command !== 'string' || variables.every(isShellName)) return command;
  const words = plainWords(command);
  if (words) return words;
  diagnostics.push({
    severity: 'warning',
    title: `The shell that runs "${source}" may drop the variables whose names have more than letters, digits and _`,
    remedy: 'Write the command as a list, which needs no shell: ["program", "argument"]',
  });
  return command;
}
