import { suggest } from '../../shared/hcl/diagnostic.ts';
import { membersOf } from '../../shared/source-groups.ts';
import { UserError } from '../user-error.ts';

/** The sources that a command line names. A module's name, or a block's with copies, names them all. */
export function resolveSourceNames(wanted: string[], known: string[]): string[] {
  return wanted.flatMap((name) => {
    const members = membersOf(name, known);
    if (members.length > 0) return members;
    throw new UserError(`There is no source "${name}". ${suggest(name, new Set(known))}`, 2);
  });
}
