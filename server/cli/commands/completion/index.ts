import { basename } from 'node:path';
import { writeOut } from '../../../terminal/output.ts';
import { UserError } from '../../../user-error.ts';
import { SHELLS } from './shells.ts';

/** Prints the completion script for the shell that is named, or else for the user's own. */
export async function run([named]: string[]): Promise<number> {
  const name = named ?? basename(process.env.SHELL ?? '');
  const shell = SHELLS.get(name);
  if (!shell) {
    const cause =
      named === undefined && !name
        ? '$SHELL is not set'
        : `There is no completion for "${name}"${named === undefined ? ', which $SHELL names' : ''}`;
    throw new UserError(
      `${cause}. Name a shell: jaffle completion ${[...SHELLS.keys()].join('|')}`,
      2,
    );
  }
  await writeOut(shell.script);
  return 0;
}
