import type { Level } from '../../../shared/log/level.ts';
import type { SourceSpec } from '../../config/specs/source-spec.ts';
import type { Feed } from '../../feed/feed.ts';
import type { KernelSession } from '../../kernel/session.ts';
import type { ProblemMonitor } from '../../problems/monitor.ts';
import type { Guardian } from '../../process/guardian.ts';
import type { Leader } from '../../process/launch.ts';
import type { Request } from '../state-machine.ts';

/** What a run can ask of the project's other sources. */
export interface Neighbors {
  /** The session of the named kernel, or undefined unless that kernel is ready. */
  session(kernel: string): KernelSession | undefined;
  /** Like `session`, but first waits until the kernel and its apps have come up or failed to. */
  settledSession(kernel: string): Promise<KernelSession | undefined>;
  /** The source that a process belongs to. */
  sourceOf(pid: number): string | undefined;
  /** Runs a job on behalf of the source `askedBy`, and resolves to the job's exit code. */
  runJob(name: string, askedBy: string, causes?: string[]): Promise<number>;
}

/** What all of a project's runs share. */
export interface Surroundings {
  feed: Feed;
  guardian: Guardian;
  monitor: ProblemMonitor;
  neighbors: Neighbors;
  /** Whether children are asked for colours. */
  color: boolean;
  /** Aborted to send SIGKILL at once, without waiting out the stop timeout. */
  hurry: AbortSignal;
  /** The path of `.jaffle/`, which file watchers leave out. */
  runtimeFolder: string;
  /** May add to a description what is known only as its run begins, such as where telemetry goes. */
  outfit?(spec: SourceSpec): Promise<SourceSpec> | undefined;
}

/** How one run of a source reports back, and is told to stop. */
export interface RunContext extends Surroundings {
  request: Request;
  stop: AbortSignal;
  /** The run's description, with whatever a reload has changed that needs no restart. */
  latestSpec(): SourceSpec;
  /** Sets the one function that is called when a reload has replaced that description. */
  onRevised(listener: () => void): void;
  note(text: string, level?: Level): void;
  spawned(leader: Leader): void;
  /** Reports that the command has ended and left a daemon behind. */
  detached(): void;
  connected(session: KernelSession): void;
  /** Reports what a starting source is still waiting for. */
  awaiting(what: string): void;
  ready(): void;
  /**
   * Reports why the source does not work although its run goes on, or undefined once it works
   * again.
   */
  faulted(fault: string | undefined): void;
  /** Passes raw output to whoever is attached. */
  echo(bytes: Buffer): void;
}
