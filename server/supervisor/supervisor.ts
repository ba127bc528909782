import type { SourceAction, SourceState } from '../../shared/protocol.ts';
import type { Project } from '../config/project.ts';
import type { Feed } from '../feed/feed.ts';
import { Guardian } from '../process/guardian.ts';
import { Source } from './source.ts';

/** Runs a project's sources. */
export class Supervisor {
  private readonly sources: Source[];
  private readonly listeners = new Set<() => void>();
  private readonly hurry = new AbortController();
  private shuttingDown = false;

  constructor(
    readonly project: Project,
    feed: Feed,
    color: boolean,
  ) {
    const surroundings = {
      feed,
      color,
      guardian: new Guardian(),
      hurry: this.hurry.signal,
      onChange: () => this.listeners.forEach((listener) => listener()),
    };
    this.sources = project.sources.map((spec) => new Source(spec, surroundings));
  }

  describe(): SourceState[] {
    return this.sources.map((source) => source.describe());
  }

  /** Calls `listener` at each change of state, until the returned function is called. */
  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  start(): void {
    for (const source of this.sources) source.start();
  }

  control(name: string, action: SourceAction): void {
    if (!this.shuttingDown) this.sources.find(({ spec }) => spec.name === name)?.[action]();
  }

  /** Resolves once nothing runs, with the exit code of the first source that failed. */
  whenDone(): Promise<number> {
    return new Promise((resolve) => {
      const check = (): void => {
        if (this.sources.some(({ isActive }) => isActive)) return;
        const failures = this.describe().filter(({ state }) => state === 'failed');
        unsubscribe();
        resolve(failures.sort((a, b) => a.since - b.since)[0]?.exitCode ?? 0);
      };
      const unsubscribe = this.subscribe(check);
      check();
    });
  }

  async shutDown(): Promise<void> {
    this.shuttingDown = true;
    for (const source of this.sources) source.stop();
    await this.whenDone();
  }

  /** Stops waiting for processes to end by themselves. */
  kill(): void {
    this.hurry.abort();
  }
}
