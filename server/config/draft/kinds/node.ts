import type { Folder } from '../folder.ts';
import { holdBack, startsByItself, type DraftSource, type Finding } from '../kind.ts';
import { installNeeds, packageManagerOf } from '../node/package-manager.ts';
import { MANIFEST, PNPM_WORKSPACE, readPackage, type Package } from '../node/package.ts';
import {
  isJobScript,
  isProcessScript,
  likeliest,
  scriptNames,
  scriptSource,
  watches,
} from '../node/scripts.ts';
import { memberSources, onlyRunsAll, startsPackages } from '../node/workspace.ts';

const MANAGER_NAMES: Record<string, string> = { pnpm: 'a pnpm', yarn: 'a Yarn', bun: 'a Bun' };

export function node(folder: Folder): Finding | undefined {
  if (!folder.has(MANIFEST) && !folder.has(PNPM_WORKSPACE)) return undefined;
  const top = readPackage(folder);
  const members = folder.members(top.workspaces, MANIFEST).map(readPackage);
  const manager = packageManagerOf(folder);
  const own = ownSources(top, manager);
  const sources = members.length > 0 ? withMembers(own, top, members, manager) : own;

  // A package that the workspace excludes is not to come back as a project of its own.
  const mentioned = top.workspaces.map((pattern) => pattern.replace(/^!/, ''));
  const isListed = members.length > 0 && folder.has(PNPM_WORKSPACE);
  return {
    what: `${MANAGER_NAMES[manager] ?? 'an npm'} ${members.length > 0 ? 'workspace' : 'package'}`,
    file: folder.pathOf(isListed ? PNPM_WORKSPACE : MANIFEST),
    sources,
    needs: installNeeds(manager, top, members),
    footnote: folder.isTop ? describeLeftOut(top, own, sources) : undefined,
    // A member with nothing to run may be a project of another kind, and is still looked at.
    covers: sources.map(({ cwd }) => cwd).filter((path) => path !== folder.path),
    members: folder.members(mentioned, MANIFEST).map(({ path }) => path),
  };
}

/**
 * The sources for a package's own scripts. At the top, every useful script gets one. Further down,
 * only those that start do, to keep the config short.
 */
function ownSources(owner: Package, manager: string): DraftSource[] {
  const { folder } = owner;
  const names = scriptNames(owner);
  const starting = likeliest(names);
  if (!folder.isTop)
    return starting.map((script) => ({
      ...scriptSource('process', owner, manager, script),
      name: starting.length > 1 ? `${folder.name}:${script}` : folder.name,
    }));
  const keepsRunning = (name: string): boolean =>
    isProcessScript(name) || (isJobScript(name) && watches(owner, name));
  return [
    ...names.filter(keepsRunning).map((name) => ({
      ...scriptSource('process', owner, manager, name),
      autostart: starting.includes(name),
    })),
    ...names
      .filter((name) => isJobScript(name) && !keepsRunning(name))
      .map((name) => scriptSource('job', owner, manager, name)),
  ];
}

/**
 * Adds the sources of a workspace's members. Either the top script starts the packages or a source
 * for each does, but never both.
 */
function withMembers(
  own: DraftSource[],
  top: Package,
  members: Package[],
  manager: string,
): DraftSource[] {
  const starters = own.filter((source) => startsByItself(source) && startsPackages(source));
  const [starter] = starters;
  if (starter && !starters.every(onlyRunsAll)) {
    const sources = memberSources(top, members, manager).filter(({ type }) => type === 'process');
    for (const source of sources) {
      source.dependsOn = undefined;
      holdBack(
        source,
        `"${starter.command}" may start this. For a log of its own, run it instead.`,
      );
    }
    return [...own, ...sources];
  }
  const asked =
    starter &&
    starters.flatMap(({ script = '' }) => script.replace('turbo watch', '').split(/[\s=,]+/));
  const sources = memberSources(top, members, manager, asked);
  if (!sources.some(startsByItself)) return [...own, ...(starter ? [] : sources)];
  return [...sources, ...own.filter((source) => source.type === 'job' || !startsPackages(source))];
}

function describeLeftOut(top: Package, own: DraftSource[], sources: DraftSource[]): string {
  const replaced = own.filter((source) => !sources.includes(source)).map(({ name }) => name);
  const others = scriptNames(top).filter((script) => !own.some(({ name }) => name === script));
  return [
    replaced.length > 0 &&
      `Scripts that would start the packages a second time: ${replaced.join(', ')}`,
    others.length > 0 && `Scripts that are left out: ${others.join(', ')}`,
  ]
    .filter(Boolean)
    .join('. ');
}
