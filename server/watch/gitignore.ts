import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { describeDescriptorShortage } from '../process/descriptors.ts';

/** The `.gitignore` files that bear on a folder: those in it, below it, and above it in its repository. */
export class GitIgnore {
  private readonly top: string;
  private readonly rulesIn = new Map<string, Ignore | undefined>();

  constructor(directory: string) {
    let folder = directory;
    while (!existsSync(join(folder, '.git')) && folder !== dirname(folder))
      folder = dirname(folder);
    this.top = directory;
    if (!existsSync(join(folder, '.git'))) return;
    this.top = folder;
    // A project in a folder that the repository ignores is no part of that repository.
    if (this.ignores(directory, true)) this.top = directory;
  }

  ignores(path: string, isFolder: boolean): boolean {
    if (path === this.top || !path.startsWith(join(this.top, '/'))) return false;
    // The nearest file that has anything to say decides.
    for (let folder = dirname(path); ; folder = dirname(folder)) {
      const verdict = this.rules(folder)?.test(relative(folder, path) + (isFolder ? '/' : ''));
      if (verdict?.ignored || verdict?.unignored) return verdict.ignored;
      if (folder === this.top) return false;
    }
  }

  private rules(folder: string): Ignore | undefined {
    if (!this.rulesIn.has(folder)) {
      let rules: Ignore | undefined;
      try {
        rules = ignore({ allowRelativePaths: true }).add(
          readFileSync(join(folder, '.gitignore'), 'utf8'),
        );
      } catch (error) {
        // Most folders have none. One that could not be opened for now is read again next time.
        if (describeDescriptorShortage(error)) return undefined;
      }
      this.rulesIn.set(folder, rules);
    }
    return this.rulesIn.get(folder);
  }
}
