// This folder holds what `../kinds/node.ts` needs to draft a Node project. Start here, where a
// package.json is read into a `Package`. `scripts.ts` guesses what its scripts are for,
// `workspace.ts` makes sources of a workspace's members, and `package-manager.ts` finds which tool
// runs them.

import * as z from 'zod/mini';
import { readJson, readYaml } from '../data-files.ts';
import type { Folder } from '../folder.ts';

export const MANIFEST = 'package.json';
export const PNPM_WORKSPACE = 'pnpm-workspace.yaml';

const Table = z.nullish(z.record(z.string(), z.unknown()));
const Patterns = z.array(z.string());
const Listing = z.object({ packages: z.nullish(Patterns) });

const Manifest = z.object({
  name: z.optional(z.unknown()),
  main: z.optional(z.unknown()),
  exports: z.optional(z.unknown()),
  scripts: Table,
  // npm puts up with an empty list in the place of these.
  dependencies: z.catch(Table, {}),
  devDependencies: z.catch(Table, {}),
  workspaces: z.nullish(z.union([Patterns, Listing])),
});

/** What a draft needs to know of a package.json. */
export interface Package {
  folder: Folder;
  name?: string;
  scripts: Map<string, string>;
  dependencies: string[];
  /** Whether other packages import it from files that a build has to make first. */
  isBuilt: boolean;
  /** The patterns of its workspace's folders. */
  workspaces: string[];
}

export function readPackage(folder: Folder): Package {
  // The top of a pnpm workspace can do without the file.
  const manifest: z.infer<typeof Manifest> = folder.has(MANIFEST)
    ? readJson(folder.read(MANIFEST), Manifest)
    : {};
  const { name, scripts, main, exports, dependencies, devDependencies, workspaces } = manifest;
  const listing = folder.has(PNPM_WORKSPACE)
    ? readYaml(folder.read(PNPM_WORKSPACE), Listing)
    : workspaces;
  return {
    folder,
    name: typeof name === 'string' ? name : undefined,
    scripts: new Map(Object.entries(scripts ?? {}).map(([key, text]) => [key, String(text)])),
    dependencies: Object.keys({ ...dependencies, ...devDependencies }),
    isBuilt: /"(?:\.\/)?(?:dist|build|lib|out)\//.test(JSON.stringify([main, exports])),
    workspaces: (Array.isArray(listing) ? listing : listing?.packages) ?? [],
  };
}
