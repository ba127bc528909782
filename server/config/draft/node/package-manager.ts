import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { checkoutOf } from '../../../git.ts';
import { foldersAbove } from '../../inputs/folders-above.ts';
import type { Folder } from '../folder.ts';
import { MANIFEST, PNPM_WORKSPACE, type Package } from './package.ts';

/** The files that show a package manager. npm is last, since a stray `npm install` leaves its file. */
const SIGNS = {
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
  [PNPM_WORKSPACE]: 'pnpm',
  '.yarnrc.yml': 'yarn',
  'bunfig.toml': 'bun',
  'package-lock.json': 'npm',
};

const FIELD = /"packageManager"\s*:\s*(?:\{[^}]*?"name"\s*:\s*)?"(npm|pnpm|yarn|bun)\b/;

const isWorkspace = (place: Folder): boolean =>
  place.has(PNPM_WORKSPACE) || place.peek(MANIFEST).includes('"workspaces"');

/** A package's folder and those above it, since a workspace keeps its lock file and modules at its top. */
function placesFor(folder: Folder): Folder[] {
  const top = checkoutOf(folder.absolute)?.top;
  const isRelated = (path: string, place: Folder): boolean =>
    top === undefined
      ? !relative(folder.site.directory, path).startsWith('..') || isWorkspace(place)
      : !relative(top, path).startsWith('..');
  return [folder.absolute, ...foldersAbove(folder.absolute)].flatMap((path) => {
    const place = folder.at(relative(folder.absolute, path));
    return isRelated(path, place) ? place : [];
  });
}

export function packageManagerOf(folder: Folder): string {
  for (const place of placesFor(folder)) {
    const manager =
      FIELD.exec(place.peek(MANIFEST))?.[1] ??
      Object.entries(SIGNS).find(([file]) => place.has(file))?.[1];
    if (manager) return manager;
  }
  return 'npm';
}

/** What has to be installed before a package, and the members of its workspace, can run. */
export function installNeeds(manager: string, top: Package, members: Package[]): string[] {
  const { folder } = top;
  // Yarn's Plug'n'Play has a file in the place of node_modules.
  const hasModules = ({ absolute }: Folder): boolean =>
    ['node_modules', '.pnp.cjs', '.pnp.js'].some((name) => existsSync(join(absolute, name)));
  const isInstalled = hasModules(folder) || placesFor(folder).filter(isWorkspace).some(hasModules);
  const hasDependencies = [top, ...members].some((each) => each.dependencies.length > 0);
  return [
    ...folder.needsProgram(manager),
    ...(hasDependencies && !isInstalled
      ? [folder.askToRun(`${manager} install`, 'install the dependencies')]
      : []),
  ];
}
