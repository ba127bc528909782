import { spawn, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { bundled } from '../bundled.ts';
import { GROUP_PREFIX, MARK_PREFIX, MARK_VARIABLE } from './guardian-names.ts';
import type { Terminal } from './launch.ts';

/**
 * The guardian's script. It waits in a shell, which is tiny, and starts Node only if there is
 * something to clean up. It keeps its list in its environment, one variable for each entry. A
 * terminal that it must hold open is passed as its standard output.
 */
const SCRIPT = `
trap '' HUP INT TERM
exec 3>&1 >/dev/null
count=0
while read -r change name; do
  if [ "$change" = + ]; then export "$name=1"; else unset "$name"; fi
  count=$((count $change 1))
done
[ "$count" = 0 ] || exec "$0" "$1"
`;

/**
 * The pause before a guardian is replaced, so that one which cannot start is not retried in a tight
 * loop.
 */
const REPLACE_MS = 100;

/**
 * The longest that a start waits to tell the guardian, so that a suspended guardian cannot block
 * starts.
 */
const TELL_TIMEOUT_MS = 1000;

/**
 * A process outside our own that stops our children if we die without doing so, as by `kill -9`.
 * It reads the changes to a list of them from a pipe, and acts on that list when the pipe closes.
 * If it is killed, another takes its place and is given the whole list.
 */
export class Guardian {
  private readonly entries = new Set<string>();
  private pipe: Writable | undefined;

  /**
   * `held` is a terminal to keep open. Our death would otherwise hang it up and end its first
   * process, and the way from there to descendants in other groups would be lost.
   */
  constructor(private readonly held?: Terminal) {}

  /** Guards a group until the returned function is called. */
  guard(group: number): () => void {
    const entry = GROUP_PREFIX + group;
    void this.add(entry);
    return () => {
      this.remove(entry);
      if (this.held) this.pipe?.end();
    };
  }

  /**
   * A child runs before we learn its id, and we may die in between. So `start` gets a variable to
   * put in the child's environment, by which the guardian can find it until `start` has guarded it.
   */
  async whileStarting<T>(start: (mark: NodeJS.ProcessEnv) => T | Promise<T>): Promise<T> {
    const mark = randomUUID().replaceAll('-', '');
    const entry = MARK_PREFIX + mark;
    const told = this.add(entry);
    if (this.pipe?.writableLength)
      await Promise.race([told, sleep(TELL_TIMEOUT_MS, undefined, { ref: false })]);
    try {
      return await start({ [MARK_VARIABLE]: mark });
    } finally {
      this.remove(entry);
    }
  }

  /** Resolves once the entry is in the pipe, where it outlasts us. */
  private add(entry: string): Promise<unknown> {
    if (!this.pipe) this.start();
    this.entries.add(entry);
    return new Promise((resolve) => this.pipe?.write(`+ ${entry}\n`, resolve));
  }

  private remove(entry: string): void {
    if (this.entries.delete(entry)) this.pipe?.write(`- ${entry}\n`);
  }

  private start(): void {
    const spawnHolding = (output: number | 'ignore'): ChildProcess =>
      spawn('/bin/sh', ['-c', SCRIPT, process.execPath, bundled('guardian.js')], {
        cwd: '/',
        detached: true,
        stdio: ['pipe', output, 'ignore'],
      });
    let pipe: Writable | undefined;
    const replace = (): void => {
      if (this.pipe !== pipe) return;
      this.pipe = undefined;
      setTimeout(() => !this.pipe && this.entries.size > 0 && this.start(), REPLACE_MS).unref();
    };
    try {
      const child = this.held ? this.held.lend(spawnHolding) : spawnHolding('ignore');
      child.on('error', replace).on('exit', replace).unref();
      // It has no pipe if there was no descriptor for one.
      this.pipe = pipe = child.stdin?.on('error', replace);
    } catch {
      replace();
    }
    if (pipe instanceof Socket) pipe.unref();
    pipe?.write([...this.entries].map((entry) => `+ ${entry}\n`).join(''));
  }
}
