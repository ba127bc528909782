import { spawn } from 'node:child_process';
import { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { bundled } from '../bundled.ts';

/** Waits in a shell, which is tiny, and starts Node only if there is something to clean up. */
const SCRIPT = `
trap '' HUP INT TERM
while read -r line; do groups=$line; done
[ -z "$groups" ] || exec "$0" "$1" $groups
`;

/**
 * A process outside our own that stops our children if we die without doing so, as by `kill -9`.
 * It reads the list of their groups from a pipe, and acts on the last one when the pipe closes.
 */
export class Guardian {
  private readonly groups = new Set<number>();
  private pipe: Writable | undefined;

  /**
   * `held` is a terminal to keep open. Our death would otherwise hang it up and end its first
   * process, and the way from there to descendants in other groups would be lost.
   */
  constructor(private readonly held?: number) {}

  /** Guards a group until the returned function is called. */
  guard(group: number): () => void {
    this.groups.add(group);
    this.tell();
    return () => {
      this.groups.delete(group);
      if (this.pipe) this.tell();
      if (this.held !== undefined) this.pipe?.end();
    };
  }

  private tell(): void {
    (this.pipe ??= this.start())?.write(`${[...this.groups].join(' ')}\n`);
  }

  private start(): Writable | undefined {
    const main = bundled('guardian.js');
    const child = spawn('/bin/sh', ['-c', SCRIPT, process.execPath, main], {
      cwd: '/',
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore', this.held ?? 'ignore'],
    });
    // If it is gone, the next change starts another.
    const lost = (): void => void (this.pipe === child.stdin && (this.pipe = undefined));
    child.on('error', lost).on('exit', lost).unref();
    child.stdin?.on('error', lost);
    if (child.stdin instanceof Socket) child.stdin.unref();
    return child.stdin ?? undefined;
  }
}
