// Turns a path that a log names into a file of the project.
import { realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname, isAbsolute, relative, resolve } from 'node:path';
import type { Locator } from '../../shared/problems/occurrence.ts';
import type { Place } from '../../shared/problems/problem.ts';
import { DEPENDENCY_FOLDERS, isDependency, isRuntime } from '../../shared/records/dependencies.ts';
import type { WrittenPlace } from '../../shared/records/places.ts';
import { isInside } from '../is-inside.ts';

/** Where images usually keep a project, whose paths a container's log then has. */
const CONTAINER_ROOT =
  /^\/(?:usr\/src\/app|home\/\w+\/app|var\/www(?:\/html)?|srv\/app|opt\/app|app|code|src|workspace|rails)\//;

/** The JVM's libraries are known by their packages. */
const JVM_LIBRARY =
  /^(?:java|javax|jakarta|jdk|sun|kotlin|scala|org|io|com\.(?:sun|google|fasterxml|zaxxer))\./;

/** These languages name a file without its folder. */
const FOUND_BY_NAME = /^[^/]+\.(?:java|kt|scala|groovy|go)$/;

/** A relative path in a language that has monorepos. The list is short, since each extension costs a walk of the project. */
const RELATIVE_SOURCE = /^(?:\.\/)?[\w@][^:]*\.(?:[cm]?[jt]s|[jt]sx|vue|svelte|py|rb|rs|go|exs?)$/;

/**
 * How long look-ups are cached, and how many. They expire because files may be made or deleted
 * meanwhile.
 */
const CACHE = { lastsMs: 2000, indexLastsMs: 60_000, entries: 5000 };

function realPath(path: string): string | undefined {
  try {
    return statSync(path).isFile() ? realpathSync.native(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Takes off what bundlers and browsers put before a path. */
function withoutScheme(path: string): string {
  const bare = path.replace(
    /^(?:file:\/\/|https?:\/\/[^/]*(?:\/@fs)?|webpack(?:-internal)?:\/\/[^/]*\/(?:\([\w-]+\)\/)?)|\?.*$/g,
    '',
  );
  try {
    return bare === path ? path : decodeURI(bare);
  } catch {
    return bare;
  }
}

export class FileLocator {
  private readonly found = new Map<string, string | undefined>();
  private foundAt = 0;
  /** The project's files, by their extension. Each list is made when it is first needed. */
  private readonly indexes = new Map<string, { at: number; paths: string[] }>();

  /** `directory` has no symbolic links in it. */
  constructor(private readonly directory: string) {}

  /** The file, relative to the project, if it is there. `cwd` is the folder of the source that named it. */
  find(place: WrittenPlace, cwd: string): string | undefined {
    const key = `${cwd}\n${place.path}\n${FOUND_BY_NAME.test(place.path) ? place.name : ''}`;
    return this.cached(key, () => this.search(place, cwd));
  }

  locatorFor(cwd: string): Locator {
    const own = (file: string | undefined): string | undefined =>
      file && isDependency(file) ? undefined : file;
    const placeAt = (
      places: WrittenPlace[],
      fileOf: (place: WrittenPlace) => string | undefined,
    ): Place | undefined => {
      for (const place of places) {
        const file = own(fileOf(place));
        if (!file) continue;
        // Node names the line of a crash first, and its column only in a frame.
        const precise = places.find(
          ({ path, line, column }) => path === place.path && line === place.line && column,
        );
        return { file, line: place.line ?? null, column: precise?.column ?? null };
      }
      return undefined;
    };
    const existing = (place: WrittenPlace): string | undefined =>
      this.find(place, cwd) ?? this.below(place, cwd);
    const likely = (place: WrittenPlace): string | undefined => this.guess(place, cwd);
    return {
      firstOwn: (places) => placeAt(places, existing) ?? placeAt(places, likely),
      isOwn: (place) =>
        own(
          existing(place) ?? (isAbsolute(withoutScheme(place.path)) ? likely(place) : undefined),
        ) !== undefined,
      relativize: (text) =>
        text.replaceAll(`file://${this.directory}/`, '').replaceAll(`${this.directory}/`, ''),
    };
  }

  private cached(key: string, look: () => string | undefined): string | undefined {
    if (Date.now() - this.foundAt > CACHE.lastsMs || this.found.size > CACHE.entries) {
      this.found.clear();
      this.foundAt = Date.now();
    }
    if (!this.found.has(key)) this.found.set(key, look());
    return this.found.get(key);
  }

  private search({ path: written, name = '' }: WrittenPlace, cwd: string): string | undefined {
    const path = withoutScheme(written);
    if (path.includes('\0') || /^(?:node:|<)/.test(path)) return undefined;
    // A container's or a browser's path is tried from the source's folder too.
    const tails = isAbsolute(path)
      ? [path.slice(1), ...(CONTAINER_ROOT.test(path) ? [path.replace(CONTAINER_ROOT, '')] : [])]
      : [path];
    const candidates = [
      resolve(cwd, path),
      ...tails.flatMap((tail) => [resolve(cwd, tail), resolve(this.directory, tail)]),
    ];
    for (const candidate of candidates) {
      const real = realPath(candidate);
      if (real && isInside(real, this.directory)) return relative(this.directory, real);
    }
    return FOUND_BY_NAME.test(path) ? this.byName(path, name) : undefined;
  }

  /**
   * Finds a file that is named without its folder. A class's package gives the folder; without one,
   * only a name that one file has will do.
   */
  private byName(file: string, functionName: string): string | undefined {
    const named = this.filesEndingIn(file);
    const folder = functionName.split('.').slice(0, -2).join('/');
    const inPackage = folder && named.find((path) => `/${path}`.endsWith(`/${folder}/${file}`));
    return (
      inPackage || (named.length === 1 && !JVM_LIBRARY.test(functionName) ? named[0] : undefined)
    );
  }

  /**
   * Finds a path that starts in some folder below the source's, if only one file fits. A monorepo's
   * command runs in each package, and prints paths from there.
   */
  private below({ path, line }: WrittenPlace, cwd: string): string | undefined {
    if (!line || !RELATIVE_SOURCE.test(path) || isDependency(path) || isRuntime(path))
      return undefined;
    return this.cached(`below ${cwd}\n${path}`, () => {
      const fitting = this.filesEndingIn(path.replace(/^\.\//, '')).filter((file) =>
        isInside(resolve(this.directory, file), cwd),
      );
      return fitting.length === 1 ? fitting[0] : undefined;
    });
  }

  private filesEndingIn(tail: string): string[] {
    const extension = extname(tail);
    let index = this.indexes.get(extension);
    if (!index || Date.now() - index.at > CACHE.indexLastsMs) {
      const { globSync }: typeof import('tinyglobby') = createRequire(import.meta.url)(
        'tinyglobby',
      );
      const ignore = DEPENDENCY_FOLDERS.map((folder) => `**/${folder}/**`);
      const options = { cwd: this.directory, ignore, deep: 14, followSymbolicLinks: false };
      index = { at: Date.now(), paths: globSync(`**/*${extension}`, options) };
      this.indexes.set(extension, index);
    }
    return index.paths.filter((path) => `/${path}`.endsWith(`/${tail}`));
  }

  /** Where a file that is not here would be, such as one that was deleted or is on another machine. */
  private guess({ path: written, name = '', line }: WrittenPlace, cwd: string): string | undefined {
    const path = withoutScheme(written);
    if (
      !line ||
      isRuntime(path) ||
      path.startsWith('../') ||
      JVM_LIBRARY.test(name) ||
      // Go's loggers name a file without its folder, also when it is a library's.
      /^[^/]+\.go$/.test(path) ||
      /^[a-z]+:/.test(path) ||
      !/\.\w+$/.test(path)
    )
      return undefined;
    const isContained = !isInside(resolve(cwd, path), this.directory) && CONTAINER_ROOT.test(path);
    const full = resolve(cwd, isContained ? path.replace(CONTAINER_ROOT, '') : path);
    return isInside(full, this.directory) && !realPath(full)
      ? relative(this.directory, full)
      : undefined;
  }
}
