// The types that the server and its readers exchange over HTTP. Start at `ProjectState`, which
// describes the running project, and `FeedEvent`, which lists what the feed sends. Log lines travel
// as the chunks of log/chunk.ts, and feed/client.ts makes the requests.

import type { Chunk, SeqRange, Stream } from './log/chunk.ts';
import type { Problem } from './problems/problem.ts';
import type { RuleSet } from './rules/rule-set.ts';
import type { SourceKind } from './sources/kinds.ts';

export type Role = 'owner' | 'viewer';

export type SourceStateName =
  'waiting' | 'starting' | 'ready' | 'stopping' | 'stopped' | 'succeeded' | 'failed' | 'backoff';

/** The words in a process's `detail` when its command has ended and left a daemon behind. */
export const IN_BACKGROUND = 'in the background';

export const SOURCE_ACTIONS = ['start', 'stop', 'restart'] as const;

export type SourceAction = (typeof SOURCE_ACTIONS)[number];

/**
 * What waiting for a source comes to.
 * - `met`: it is ready, or has succeeded.
 * - `pending`: it is on its way.
 * - `unmet`: it has failed, is stopped, or waits for one that is. Or it runs on, but its server has crashed.
 */
export type Outlook = 'met' | 'pending' | 'unmet';

export interface SourceState {
  name: string;
  /** The name shown in the log: the `name` in the source's logger, or else the source's own. */
  label: string;
  kind: SourceKind;
  groups: string[];
  /** Whether the source is started along with this run of the project. */
  autostart: boolean;
  /** The seconds between the runs of a job that has an interval in force. */
  every: number | null;
  state: SourceStateName;
  outlook: Outlook;
  /** The last sequence number before the source's current or most recent run began. */
  runStart: number;
  /** When the source entered this state, in milliseconds since 1970. */
  since: number;
  /** What the source is waiting for, or how it ended. */
  detail: string | null;
  /** The source's problem that is most likely to be the cause of its trouble. */
  problem: Problem | null;
  pid: number | null;
  exitCode: number | null;
  restarts: number;
  dependsOn: string[];
  /** The name of the kernel that this source is, or that it runs in. */
  kernel: string | null;
  /** The remote machine that the source runs on. `pid` is then that of the local ssh. */
  host: string | null;
  port: number | null;
  /** The source's named ports, besides `port`. */
  ports: Record<string, number>;
  /** The ports that its process tree has been seen to listen on. */
  listening: number[];
  /** Whether its command starts a well-known database, whose ports are not for a browser. */
  isDatabase: boolean;
  /** Whether the source runs on a pseudo-terminal. */
  tty: boolean;
  /** What the whole process tree uses: `cpu` in percent of one core, and `memory` in bytes. */
  cpu: number | null;
  memory: number | null;
}

export interface FeedPosition {
  /** Names this history. Sequence numbers from another one mean nothing here. */
  id: string;
  /** The last sequence number before this run of the server. */
  runStart: number;
  lastSeq: number;
}

/** How an `export` block is doing. The counts are of records and spans, in this run. */
export interface ExportState {
  name: string;
  /** `retrying` waits for its store to answer, and `refused` has had its last batch turned down. */
  state: 'ok' | 'retrying' | 'refused';
  sent: number;
  dropped: number;
  /** How many lines of the feed it has not got to yet. */
  behind: number;
  lastError: { message: string; time: number } | null;
}

export interface ProjectState {
  project: string;
  /** An id for the project that stays the same from run to run. Browsers store filters under it. */
  projectId: string;
  /** The project's folder. Only the owner is told. */
  directory: string | null;
  /** The folder that each source runs in, where it has one. Only the owner is told. */
  folders: Record<string, string> | null;
  /** The git branch that is checked out in the project's folder. */
  branch: string | null;
  role: Role;
  sources: SourceState[];
  /** All problems, ordered by source, with each source's likeliest cause first. */
  problems: Problem[];
  rules: RuleSet;
  feed: FeedPosition;
  /** Why the last edit of the config was not applied. Only the owner is told the details. */
  configError: string | null;
  /** Where OpenTelemetry is taken in, if it is. */
  telemetry: { url: string } | null;
  /** The state of each `export` block. Only the owner is told. */
  exports: ExportState[];
  /** How many are watching. Only the owner is told. */
  viewers: number | null;
}

/** A prompt or a progress bar: shown at once, and given a sequence number only when it ends. */
export interface UnfinishedLine {
  source: string;
  stream: Stream;
  time: number;
  text: string;
  /**
   * Whether the line is being redrawn, or was cut short by a full buffer. Such a line is not a
   * prompt, and will soon change.
   */
  volatile: boolean;
}

/**
 * Why lines are missing: the user deleted history, the disk refused a write, or history outgrew its
 * `max_size`.
 */
export const GAP_CAUSES = ['deleted', 'unwritten', 'evicted'] as const;

export type GapCause = (typeof GAP_CAUSES)[number];

/** Lines that history no longer has. */
export interface Gap {
  seq: number;
  count: number;
  /**
   * Why the lines are gone. Absent if unknown, as for a file damaged while Jaffle was not running.
   */
  cause?: GapCause;
}

export type FeedEvent =
  | { type: 'chunk'; data: Chunk }
  | { type: 'gap'; data: Gap }
  /** All unfinished lines; it replaces the last such event. */
  | { type: 'unfinished'; data: UnfinishedLine[] }
  | { type: 'state'; data: ProjectState }
  /** The reader has caught up and this answer ends. It is to ask again after so many milliseconds. */
  | { type: 'pause'; data: number };

/**
 * The events that answer a line typed in a kernel's console. The last is `incomplete` or `done`.
 */
export type ConsoleEvent =
  | { type: 'output'; text: string }
  | { type: 'input'; prompt: string; isSecret: boolean }
  /** Nothing has run: more lines are to follow. */
  | { type: 'incomplete'; indent: string }
  | { type: 'done'; ok: boolean };

export interface Completion {
  matches: string[];
  /** The offset in the typed text at which every match starts. */
  start: number;
}

export interface Share {
  /** The viewers' link, for each address that they could use. */
  links: string[];
  /** Whether other machines can reach the server. */
  isOnNetwork: boolean;
  /** Whether the server listens beyond loopback. It can do so on a machine with no network. */
  isOpen: boolean;
}

/** How history is divided for a search. */
export interface SearchPlan {
  /** The ranges to search, oldest first. Together they cover every line. */
  ranges: SeqRange[];
  /** Every source that has lines in the history. */
  sources: string[];
}

export interface ErrorBody {
  error: string;
}
