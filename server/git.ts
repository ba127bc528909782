// What Jaffle needs to know of a git checkout. It reads git's files, so git need not be installed.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

export interface Checkout {
  /** The folder that has `.git`. */
  top: string;
  /** The file that says what is checked out. */
  head: string;
  /** The repository's own list of ignored files, which its worktrees share. */
  exclude: string;
  /** Whether the checkout was made by `git worktree add`. */
  isLinked: boolean;
}

function textOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8').trim();
  } catch {
    return undefined;
  }
}

/** The checkout that a folder is in. */
export function checkoutOf(directory: string): Checkout | undefined {
  let top = directory;
  while (!existsSync(join(top, '.git'))) {
    if (top === dirname(top)) return undefined;
    top = dirname(top);
  }
  // In a linked worktree or a submodule, `.git` is a file that names the real folder.
  const own = resolve(top, textOf(join(top, '.git'))?.replace(/^gitdir: /, '') ?? '.git');
  const common = textOf(join(own, 'commondir'));
  return {
    top,
    head: join(own, 'HEAD'),
    exclude: resolve(own, common ?? '.', 'info/exclude'),
    isLinked: common !== undefined,
  };
}

/** The branch that is checked out, or else the start of the commit's hash. */
export function branchOf(checkout: Checkout | undefined): string | undefined {
  const head = checkout && textOf(checkout.head);
  const branch =
    /^ref: refs\/heads\/(.+)/.exec(head ?? '')?.[1] ?? /^[\da-f]{7}/.exec(head ?? '')?.[0];
  // A repository in the reftable format has this in the place of a name.
  return branch === '.invalid' ? undefined : branch;
}

const BRANCH_LASTS_MS = 1000;

/** Gives a folder's branch as often as it is asked, and reads it at most once a second. */
export function branchReader(directory: () => string): () => string | null {
  let known: { branch: string | null; at: number } | undefined;
  return () => {
    if (!known || Date.now() - known.at > BRANCH_LASTS_MS)
      known = { branch: branchOf(checkoutOf(directory())) ?? null, at: Date.now() };
    return known.branch;
  };
}
