import { relative, resolve } from 'node:path';
import picomatch from 'picomatch';
import { GitIgnore } from './gitignore.ts';
import type { WatchSpec } from './watch-spec.ts';

const NEVER_WANTED = ['.git', 'node_modules'];

/** Where one pattern's fixed part leads, and how many folders below that it can reach. */
interface Root {
  path: string;
  depth: number;
  /** The pattern names something that git ignores, such as `dist/**`, and so it means it. */
  overridesGit: boolean;
}

const isWithin = (path: string, folder: string): boolean =>
  path === folder || path.startsWith(folder.endsWith('/') ? folder : `${folder}/`);

/** Decides what a watch block looks at, so that whole folders can go unwatched. Paths are absolute. */
export class FileFilter {
  private readonly roots: Root[];
  private readonly git: GitIgnore;
  private readonly isWanted: (path: string) => boolean;
  private readonly isExcluded: (path: string) => boolean;

  constructor(
    { directory, patterns, ignorePatterns }: WatchSpec,
    private readonly runtimeFolder: string,
  ) {
    const fromProject = (pattern: string): string =>
      relative(directory, resolve(directory, pattern)) || '**';
    const matcher = (globs: string[]): ((path: string) => boolean) => {
      // A pattern with no wildcard may name a folder, and then means all that is in it.
      const all = globs.flatMap((glob) =>
        picomatch.scan(glob).isGlob ? glob : [glob, `${glob}/**`],
      );
      const matches = picomatch(all, { dot: true });
      return (path) => matches(relative(directory, path));
    };
    const wanted = patterns.filter((pattern) => !pattern.startsWith('!')).map(fromProject);
    const negated = patterns
      .filter((pattern) => pattern.startsWith('!'))
      .map((pattern) => pattern.slice(1));
    this.isWanted = matcher(wanted);
    this.isExcluded = matcher([...ignorePatterns, ...negated].map(fromProject));

    this.git = new GitIgnore(directory);
    this.roots = wanted.map((pattern) => {
      const { base, glob } = picomatch.scan(pattern, { unescape: true });
      const path = resolve(directory, base);
      const depth = glob === '' || glob.includes('**') ? Infinity : glob.split('/').length - 1;
      return { path, depth, overridesGit: this.git.ignores(path, true) };
    });
  }

  /** The outermost places to watch. They need not exist yet. */
  get paths(): string[] {
    const paths = [...new Set(this.roots.map(({ path }) => path))];
    return paths.filter((path) => !paths.some((other) => other !== path && isWithin(path, other)));
  }

  wantsFolder(path: string): boolean {
    if (this.roots.some((root) => isWithin(root.path, path))) return true;
    return this.admits(path, true);
  }

  wantsFile(path: string): boolean {
    return this.isWanted(path) && this.admits(path, false);
  }

  private admits(path: string, isFolder: boolean): boolean {
    if (isWithin(path, this.runtimeFolder) || this.isExcluded(path)) return false;
    return this.roots.some((root) => {
      if (!isWithin(path, root.path)) return false;
      const steps = relative(root.path, path).split('/');
      if (steps.length - (isFolder ? 0 : 1) > root.depth) return false;
      if (steps.some((step) => NEVER_WANTED.includes(step))) return false;
      return root.overridesGit || !this.git.ignores(path, isFolder);
    });
  }
}
