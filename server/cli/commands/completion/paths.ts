import { readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Offer } from './candidate.ts';

/** Expands `~` and variables in a path, which the shell has not done yet. */
export function expandPath(path: string): string {
  return path
    .replace(/^~(?=\/|$)/, () => homedir())
    .replace(/\$\{?(\w+)\}?/g, (written, name) => process.env[name] ?? written);
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/**
 * Offers the files or folders that continue a path. The shells' own file completion is not used,
 * because it does not know that `-C` moves the working folder.
 */
export function pathsFor(typed: string, wanted: 'files' | 'folders'): Offer {
  const lead = typed.slice(0, typed.lastIndexOf('/') + 1);
  const start = typed.slice(lead.length);
  const folder = expandPath(lead) || '.';
  const candidates = readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name.startsWith(start) && (start !== '' || !name.startsWith('.')))
    .flatMap((entry) => {
      const { name } = entry;
      if (entry.isDirectory() || (entry.isSymbolicLink() && isFolder(join(folder, name))))
        return { value: `${name}/`, isPartial: true };
      return wanted === 'files' ? { value: name } : [];
    });
  return { lead, candidates };
}
