import { readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { checkoutOf } from '../git.ts';
import { describeDescriptorShortage } from '../process/descriptors.ts';

export const GITIGNORE = '.gitignore';

/** What git ignores in a folder: by the `.gitignore` files in it, below it and above it, and by the repository's own list. */
export class GitIgnore {
  private readonly top: string;
  private readonly exclude: string | undefined;
  private readonly rulesIn = new Map<string, Ignore | undefined>();

  constructor(directory: string) {
    const checkout = checkoutOf(directory);
    this.top = checkout?.top ?? directory;
    this.exclude = checkout?.exclude;
    // A project in a folder that the repository ignores is no part of that repository.
    if (!this.ignores(directory, true)) return;
    this.top = directory;
    this.exclude = undefined;
  }

  ignores(path: string, isFolder: boolean): boolean {
    if (!this.isBelowTop(path)) return false;
    // The nearest file that has anything to say decides.
    for (let folder = dirname(path); ; folder = dirname(folder)) {
      const name = relative(folder, path) + (isFolder ? '/' : '');
      const verdict = this.rules(join(folder, GITIGNORE))?.test(name);
      if (verdict?.ignored || verdict?.unignored) return verdict.ignored;
      if (folder === this.top)
        return (this.exclude && this.rules(this.exclude)?.ignores(name)) || false;
    }
  }

  /** The files that lie outside a path and bear on it. They need not exist. */
  filesAbove(path: string): string[] {
    const files = this.exclude ? [this.exclude] : [];
    for (let each = path; this.isBelowTop(each); each = dirname(each))
      files.push(join(dirname(each), GITIGNORE));
    return files;
  }

  private isBelowTop(path: string): boolean {
    return path !== this.top && path.startsWith(join(this.top, '/'));
  }

  private rules(file: string): Ignore | undefined {
    if (!this.rulesIn.has(file)) {
      let rules: Ignore | undefined;
      try {
        rules = ignore({ allowRelativePaths: true }).add(readFileSync(file, 'utf8'));
      } catch (error) {
        // Most folders have no such file. One that could not be opened for lack of a descriptor is
        // read again next time.
        if (describeDescriptorShortage(error)) return undefined;
      }
      this.rulesIn.set(file, rules);
    }
    return this.rulesIn.get(file);
  }
}
