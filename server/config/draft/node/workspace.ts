// Turns the packages of a workspace into sources, and sees to it that none of them starts twice.
import { relative } from 'node:path';
import { startsByItself, type DraftSource } from '../kind.ts';
import { holdBackTool, isOnTheSide, isTool } from '../roles.ts';
import type { Package } from './package.ts';
import { isJobScript, likeliest, scriptNames, scriptSource } from './scripts.ts';

/** A command that runs a script in every package. */
const RUNS_ALL =
  /^(?:(?:npx|bunx|pnpm|yarn) )?(?:turbo|lerna run|nx run-many)\b|^pnpm .*(?<= )(?:-r|--recursive|--parallel)\b|^npm .*(?<= )(?:-ws|--workspaces)\b|^yarn workspaces\b|^bun .*--(?:workspaces|filter ALL)\b/;

/** Signs that a command runs only some packages, or does something more. */
const DOES_OTHERWISE =
  /[;&|\n]| (?:--filter(?! ALL)|-F|--scope|--ignore|--include|--exclude|--projects|--from)|\bnx .* -p |\w#\w/;

/** A script that may start packages of the workspace. One in a file of its own could do anything. */
const STARTS_PACKAGES =
  /\b(?:turbo|lerna|nx|moon|lage|rush|wsrun|mprocs|make|cd|workspaces?)\b|\b(?:pnpm|npm|yarn|bun)\b.* (?:-r|--recursive|--parallel|--filter|-F|-C|--dir|--prefix|--cwd|-ws?)\b|\bscripts\/|\.sh\b/;

export const startsPackages = ({ script = '' }: DraftSource): boolean =>
  STARTS_PACKAGES.test(script);

/** Whether a script does nothing but run every package, so that a source for each can take its place. */
export function onlyRunsAll({ script = '' }: DraftSource): boolean {
  const text = script.replace(/--filter[= ]['"]?\*['"]?(?= |$)/, '--filter ALL');
  return RUNS_ALL.test(text) && !DOES_OTHERWISE.test(text);
}

const shortName = ({ name, folder }: Package): string =>
  name?.replace(/^@[^/]*\//, '') || folder.name;

/**
 * The sources for a workspace's members. `asked` has the words of the top script that they replace,
 * such as `turbo run dev`.
 */
export function memberSources(
  top: Package,
  members: Package[],
  manager: string,
  asked?: string[],
): DraftSource[] {
  const librariesOf = ({ dependencies }: Package): Package[] =>
    members.filter(({ name }) => name !== undefined && dependencies.includes(name));
  const libraries = new Set([top, ...members].flatMap(librariesOf));

  const processes = new Map(
    members.map((member) => {
      const scripts = scriptsToRun(member, libraries.has(member), asked);
      const sources = scripts.map((script) => ({
        ...scriptSource('process', member, manager, script),
        name: scripts.length > 1 ? `${shortName(member)}:${script}` : shortName(member),
      }));
      const isAside = isOnTheSide(relative(top.folder.path, member.folder.path));
      if (!libraries.has(member) && (isAside || isTool(shortName(member))))
        for (const source of sources) holdBackTool(source);
      return [member, sources];
    }),
  );

  // An app cannot import a library before its first build, even if a watcher is about to make one.
  const builds = new Map<Package, DraftSource>();
  const buildsBefore = (member: Package, trail: Package[]): DraftSource[] => [
    ...new Set(
      librariesOf(member)
        .filter((library) => !trail.includes(library))
        .flatMap((library) => {
          if (builds.has(library)) return builds.get(library) ?? [];
          const earlier = buildsBefore(library, [...trail, library]);
          if (!library.isBuilt || !library.scripts.has('build')) return earlier;
          const isWatched = processes.get(library)?.some(startsByItself) ?? false;
          const job = { ...buildJob(library, manager, isWatched), dependsOn: earlier };
          builds.set(library, job);
          return job;
        }),
    ),
  ];
  for (const [member, sources] of processes)
    for (const source of sources) source.dependsOn = buildsBefore(member, [member]);
  // A library's watcher waits for its build too, since both write the same files.
  for (const [library, job] of builds)
    for (const source of processes.get(library) ?? []) source.dependsOn = [job];
  return [...builds.values(), ...[...processes.values()].flat()];
}

function scriptsToRun(member: Package, isLibrary: boolean, asked?: string[]): string[] {
  const names = scriptNames(member);
  const named = names.filter((name) => asked?.includes(name) && !isJobScript(name));
  if (named.length > 0) return named;
  const own = names.filter((name) => !/test|lint|e2e|storybook|migrat|seed|^db\b/.test(name));
  // Of a library, only the build that watches is wanted.
  return likeliest(own.filter((name) => !(isLibrary || asked) || /dev|watch/.test(name)));
}

function buildJob(library: Package, manager: string, isWatched: boolean): DraftSource {
  const { folder } = library;
  const isRebuilt = !isWatched && folder.glob(['src/**']).length > 0;
  return {
    ...scriptSource('job', library, manager, 'build'),
    name: `${shortName(library)}:build`,
    comment: 'Other packages import what this builds, so they wait for it.',
    watch: isRebuilt ? { patterns: [folder.pathOf('src/**')] } : undefined,
  };
}
