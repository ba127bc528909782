import { basename, normalize } from 'node:path';
import * as z from 'zod/mini';
import { readToml } from '../data-files.ts';
import type { Folder } from '../folder.ts';
import { holdBack, type DraftSource, type Finding } from '../kind.ts';
import { holdBackTool, isOnTheSide, isTool } from '../roles.ts';
import { shellCommand } from '../shell.ts';

const MANIFEST = 'Cargo.toml';

const [text, texts] = [z.optional(z.string()), z.optional(z.array(z.string()))];

const Manifest = z.object({
  workspace: z.optional(z.object({ members: texts, exclude: texts })),
  package: z.optional(
    z.object({ name: text, 'default-run': text, autobins: z.optional(z.boolean()) }),
  ),
  bin: z.optional(z.array(z.object({ name: text, path: text, 'required-features': texts }))),
  dependencies: z.optional(z.record(z.string(), z.unknown())),
});

interface Crate {
  folder: Folder;
  name: string;
  manifest: z.infer<typeof Manifest>;
}

interface Binary {
  name: string;
  path?: string;
  features?: string[];
}

export function cargo(folder: Folder): Finding | undefined {
  if (!folder.has(MANIFEST)) return undefined;
  const { workspace } = readToml(folder.read(MANIFEST), Manifest);
  const listed = (key: 'members' | 'exclude'): string[] => workspace?.[key] ?? [];
  const patterns = [...listed('members'), ...listed('exclude').map((path) => `!${path}`)];
  const members = folder.members(patterns, MANIFEST);
  const isWorkspace = members.length > 0;
  const crates = [folder, ...members].flatMap(crateIn);

  const sources = crates.flatMap((crate) => {
    const binaries = binariesOf(crate);
    const preferred = crate.manifest.package?.['default-run'];
    return binaries.map(({ name, features }): DraftSource => {
      const flags = [
        ...(isWorkspace ? ['-p', crate.name] : []),
        ...(binaries.length > 1 ? ['--bin', name] : []),
        ...(features?.length ? ['--features', features.join(',')] : []),
      ];
      const source: DraftSource = {
        type: 'process',
        name,
        command: shellCommand('cargo', 'run', ...flags),
        cwd: folder.path,
        comment: 'It is built and started again when its code changes.',
        watch: { patterns: withDependencies(crate, crates).flatMap(codeOf) },
      };
      const hasOthers = isWorkspace || binaries.length > 1 || !folder.isTop;
      if (preferred && preferred !== name) holdBack(source, `"default-run" is ${preferred}.`);
      else if (!preferred && hasOthers && (isTool(name) || isOnTheSide(crate.folder.path)))
        holdBackTool(source);
      return source;
    });
  });
  const command = isWorkspace ? 'cargo test --workspace' : 'cargo test';
  return {
    what: isWorkspace ? 'a Cargo workspace' : 'a Cargo package',
    file: folder.pathOf(MANIFEST),
    sources: [...sources, { type: 'job', name: 'test', command, cwd: folder.path }],
    needs: folder.needsProgram('cargo'),
    members: [
      ...members.map(({ path }) => path),
      ...listed('exclude').map((path) => folder.at(path).path),
    ],
    startedBy: /\bcargo (?:run|watch)\b|\btauri dev\b/,
  };
}

/** The crate in a folder, if it has one. The top of a workspace need not be a crate. */
function crateIn(folder: Folder): Crate | [] {
  const manifest = readToml(folder.read(MANIFEST), Manifest);
  const name = manifest.package?.name;
  return name ? { folder, name, manifest } : [];
}

/** A crate's binaries: those that the manifest lists, and those that Cargo finds by their paths. */
function binariesOf({ folder, name, manifest }: Crate): Binary[] {
  const listed = (manifest.bin ?? []).map((bin) => ({
    name: bin.name ?? name,
    path: bin.path && normalize(bin.path),
    features: bin['required-features'],
  }));
  if (manifest.package?.autobins === false) return listed;
  const found = folder
    .glob(['src/main.rs', 'src/bin/*.rs', 'src/bin/*/main.rs'])
    .map((path) => ({
      name: path === 'src/main.rs' ? name : basename(path.replace(/(?:\/main)?\.rs$/, '')),
      path,
    }))
    .filter((each) => !listed.some(({ name, path }) => name === each.name || path === each.path));
  return [...listed, ...found];
}

/** A crate, and those of the workspace that are built into it. */
function withDependencies(crate: Crate, crates: Crate[]): Crate[] {
  const found = new Set([crate]);
  for (const { manifest } of found) {
    const names = Object.keys(manifest.dependencies ?? {});
    for (const other of crates) if (names.includes(other.name)) found.add(other);
  }
  return [...found];
}

/**
 * The patterns to watch for a crate. One wider than `src` would take in `target`, which each build
 * writes to.
 */
function codeOf({ folder }: Crate): string[] {
  const code = folder.glob(['src/**/*.rs']).length > 0 ? 'src/**/*.rs' : '*.rs';
  return [folder.pathOf(code), folder.pathOf(MANIFEST)];
}
