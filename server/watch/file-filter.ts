import { dirname, extname, join, relative, resolve } from 'node:path';
import picomatch from 'picomatch';
import { isInside } from '../is-inside.ts';
import { GitIgnore } from './gitignore.ts';
import { withLiteralRoutes } from './route-folders.ts';
import type { WatchSpec } from './watch-spec.ts';

const NEVER_WANTED = ['.git', 'node_modules'];

type Test = (text: string) => boolean;

/** One pattern: where its fixed part leads, and how many folders below that it can reach. */
interface Root {
  written: string;
  path: string;
  depth: number;
  /**
   * Whether git ignores the pattern's fixed part, as in `dist/**`. Such a pattern is meant to watch
   * ignored files.
   */
  overridesGit: boolean;
  matches: Test;
  /** Whether one of its later parts spells a name out, as `dist` and `.env.*` do. */
  spells: Test;
  /** Whether one of its later parts matches a name, even by a leading wildcard, as `*.log` does. */
  hasSortOf: Test;
}

const anyOf = (globs: string[]): Test => picomatch(globs, { dot: true });

/** Decides what a watch block looks at, so that whole folders can go unwatched. Paths are absolute. */
export class FileFilter {
  private readonly roots: Root[];
  private readonly git: GitIgnore;
  private readonly isExcluded: Test;

  constructor(
    { directory, patterns, ignorePatterns }: WatchSpec,
    private readonly runtimeFolder: string,
  ) {
    const fromProject = (pattern: string): string =>
      withLiteralRoutes(relative(directory, resolve(directory, pattern))) || '**';
    const matcher = (globs: string[]): Test => {
      // A pattern with no wildcard may name a folder, and then means all that is in it.
      const matches = anyOf(globs.flatMap((glob) => (isGlob(glob) ? glob : [glob, `${glob}/**`])));
      return (path) => matches(relative(directory, path));
    };
    const negated = patterns
      .filter((pattern) => pattern.startsWith('!'))
      .map((pattern) => pattern.slice(1));
    this.isExcluded = matcher([...ignorePatterns, ...negated].map(fromProject));

    this.git = new GitIgnore(directory);
    this.roots = patterns
      .filter((pattern) => !pattern.startsWith('!'))
      .map((written) => {
        const pattern = fromProject(written);
        const all = pattern.split('/');
        const firstGlob = all.findIndex(isGlob);
        const parts = firstGlob < 0 ? [] : all.splice(firstGlob);
        const path = resolve(directory, all.join('/').replace(/\\(.)/g, '$1'));
        const telling = parts.filter((part) => /[^*?]/.test(part));
        return {
          written,
          path,
          depth: parts.length === 0 || pattern.includes('**') ? Infinity : parts.length - 1,
          overridesGit: this.git.ignores(path, true),
          matches: matcher([pattern]),
          spells: anyOf(telling.filter((part) => !/^[*?]/.test(part))),
          hasSortOf: anyOf(telling),
        };
      });
  }

  /** The outermost places to watch. They need not exist yet. */
  get paths(): string[] {
    const paths = [...new Set(this.roots.map(({ path }) => path))];
    return paths.filter((path) => !paths.some((other) => other !== path && isInside(path, other)));
  }

  /** The files outside `paths` that say what git ignores in them. */
  get ignoreFiles(): string[] {
    return [...new Set(this.paths.flatMap((path) => this.git.filesAbove(path)))];
  }

  wantsFolder(path: string): boolean {
    if (this.roots.some((root) => isInside(root.path, path))) return true;
    return !this.isLeftOut(path) && this.roots.some((root) => this.reaches(root, path, true));
  }

  wantsFile(path: string): boolean {
    return this.patternsWanting(path).length > 0;
  }

  /** The patterns, as they were written, for which a file is watched. */
  patternsWanting(path: string): string[] {
    const matching = this.roots.filter(({ matches }) => matches(path));
    if (matching.length === 0 || this.isLeftOut(path)) return [];
    return matching.filter((root) => this.reaches(root, path, false)).map(({ written }) => written);
  }

  private isLeftOut(path: string): boolean {
    return isInside(path, this.runtimeFolder) || this.isExcluded(path);
  }

  private reaches(root: Root, path: string, isFolder: boolean): boolean {
    if (!isInside(path, root.path)) return false;
    const steps = relative(root.path, path).split('/');
    if (steps.length - (isFolder ? 0 : 1) > root.depth) return false;
    if (steps.some((step) => NEVER_WANTED.includes(step) && !root.spells(step))) return false;
    if (root.overridesGit || !this.git.ignores(path, isFolder)) return true;

    // What git ignores is watched if the pattern names the very folder or file that git does.
    let outermost = root.path;
    for (const [index, step] of steps.entries()) {
      outermost = join(outermost, step);
      const isLastFile = !isFolder && index === steps.length - 1;
      if (!this.git.ignores(outermost, !isLastFile)) continue;
      // `*.log` names what the rule `*.log` ignores. `*.js` does not name an ignored `bundle.js`.
      const namesake = join(dirname(outermost), `any-name${extname(step)}`);
      return root.spells(step) || (root.hasSortOf(step) && this.git.ignores(namesake, !isLastFile));
    }
    return false;
  }
}

/** Whether a pattern has a wildcard. Escaped characters do not count. */
function isGlob(pattern: string): boolean {
  return /[*?[{(]/.test(pattern.replace(/\\./g, ''));
}
