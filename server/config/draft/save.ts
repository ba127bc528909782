import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ignore from 'ignore';
import { messageOf } from '../../../shared/wording/errors.ts';
import { UserError } from '../../user-error.ts';
import { GITIGNORE } from '../../watch/gitignore.ts';
import { LOCAL_FILE } from '../inputs/files.ts';

/** Writes a first config, and has git ignore the personal one. Gives a sentence for each change. */
export function saveDraft(directory: string, text: string): string {
  try {
    writeFileSync(join(directory, 'jaffle.hcl'), text, { flag: 'wx' });
  } catch (error) {
    throw new UserError(`Cannot write jaffle.hcl: ${messageOf(error)}`);
  }
  return ['Wrote jaffle.hcl.', ignoreLocalFile(join(directory, GITIGNORE))].join(' ').trim();
}

/**
 * Adds the personal config to `.gitignore`, and returns a sentence on what happened. It only
 * appends, so what is in the file stays byte for byte.
 */
function ignoreLocalFile(path: string): string {
  const refusal = (cause: string): string =>
    `Add ${LOCAL_FILE} to ${GITIGNORE} yourself, since ${cause}.`;
  try {
    const old = existsSync(path) ? readFileSync(path, 'utf8') : '';
    if (old.includes('\0')) return refusal('that is in UTF-16, which git cannot read');
    // A rule with `!` is the user's choice too.
    const { ignored, unignored } = ignore({ ignorecase: false }).add(old).test(LOCAL_FILE);
    if (ignored || unignored) return '';
    const newline = old.includes('\r\n') ? '\r\n' : '\n';
    appendFileSync(
      path,
      `${old === '' || old.endsWith('\n') ? '' : newline}${LOCAL_FILE}${newline}`,
    );
    return `Added ${LOCAL_FILE} to ${GITIGNORE}.`;
  } catch (error) {
    return refusal(`that cannot be changed (${messageOf(error)})`);
  }
}
