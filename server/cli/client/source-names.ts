import { suggest } from '../../../shared/hcl/diagnostic.ts';
import { groupsAmong, membersOf, type Grouped } from '../../../shared/sources/groups.ts';
import { UserError } from '../../user-error.ts';

/** The sources that a command line names. The name of a group, a module or a block with copies names all of theirs. */
export function resolveSourceNames(wanted: string[], known: Grouped[]): string[] {
  const names = wanted.flatMap((name) => {
    const members = membersOf(name, known);
    if (members.length > 0) return members;
    const all = new Set([...known.map((each) => each.name), ...groupsAmong(known)]);
    throw new UserError(`There is no source "${name}". ${suggest(name, all)}`, 2);
  });
  return [...new Set(names)];
}

/**
 * Like `resolveSourceNames`, but returns the sources themselves, and all of them if none is named.
 */
export function sourcesNamed<T extends Grouped>(wanted: string[], known: T[]): T[] {
  const names = resolveSourceNames(wanted, known);
  return known.filter(({ name }) => wanted.length === 0 || names.includes(name));
}
