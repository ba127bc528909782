import type { Level } from '../../shared/log/level.ts';
import type { Feed } from '../feed/feed.ts';
import type { Guardian } from '../process/guardian.ts';
import type { Leader } from '../process/launch.ts';
import type { Request } from './state-machine.ts';

/** What all of a project's runs share. */
export interface Surroundings {
  feed: Feed;
  guardian: Guardian;
  /** Whether children are asked for colours. */
  color: boolean;
  /** Ends the wait before SIGKILL. */
  hurry: AbortSignal;
  /** Never watched. */
  runtimeFolder: string;
}

/** How one run of a source reports back, and is told to stop. */
export interface RunContext extends Surroundings {
  request: Request;
  stop: AbortSignal;
  note(text: string, level?: Level): void;
  spawned(leader: Leader): void;
  /** What a starting process has yet to do. */
  awaiting(what: string): void;
  ready(): void;
  /** Output as it was written, for whoever is attached. */
  echo(bytes: Buffer): void;
}
