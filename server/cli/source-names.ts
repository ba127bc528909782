import { suggest } from '../../shared/hcl/diagnostic.ts';
import { UserError } from '../user-error.ts';

export function checkSourceNames(wanted: string[], known: string[]): void {
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new UserError(`There is no source "${unknown}". ${suggest(unknown, new Set(known))}`, 2);
}
