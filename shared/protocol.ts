import type { Chunk, SeqRange, Stream } from './log/chunk.ts';
import type { Problem } from './problems/problem.ts';
import type { RuleSet } from './rules/rule-set.ts';
import type { SourceKind } from './sources/kinds.ts';

export type Role = 'owner' | 'viewer';

export type SourceStateName =
  'waiting' | 'starting' | 'ready' | 'stopping' | 'stopped' | 'succeeded' | 'failed' | 'backoff';

/** In the `detail` of a process whose command has ended and left a daemon behind. */
export const IN_BACKGROUND = 'in the background';

export const SOURCE_ACTIONS = ['start', 'stop', 'restart'] as const;

export type SourceAction = (typeof SOURCE_ACTIONS)[number];

/**
 * What waiting for a source comes to.
 * - `met`: it is ready, or has succeeded.
 * - `pending`: it is on its way.
 * - `unmet`: it has failed, is stopped, or waits for one that is.
 */
export type Outlook = 'met' | 'pending' | 'unmet';

export interface SourceState {
  name: string;
  /** What the log calls it: its logger's `name`, or else its own. */
  label: string;
  kind: SourceKind;
  groups: string[];
  /** It starts with this run of the project. */
  autostart: boolean;
  /** The seconds between the runs of a job that has an interval in force. */
  every: number | null;
  state: SourceStateName;
  outlook: Outlook;
  /** The last sequence number before its present run, or its last. */
  runStart: number;
  /** When it came into this state, in milliseconds since 1970. */
  since: number;
  /** What it is waiting for, or how it ended. */
  detail: string | null;
  /** The likeliest of its problems. */
  problem: Problem | null;
  pid: number | null;
  exitCode: number | null;
  restarts: number;
  dependsOn: string[];
  /** The kernel that it is, or lives in. */
  kernel: string | null;
  /** The other machine that it runs on. `pid` is then that of its ssh. */
  host: string | null;
  port: number | null;
  /** Its further ports, by name. */
  ports: Record<string, number>;
  /** The ports that its process tree has been seen to listen on. */
  listening: number[];
  /** It runs on a pseudo-terminal. */
  tty: boolean;
  /** Of its whole process tree: in percent of one core, and in bytes. */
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
  /** The same from run to run, and different for each project. Browsers store filters under it. */
  projectId: string;
  /** The project's folder. Only the owner is told. */
  directory: string | null;
  /** The folder that each source runs in, where it has one. Only the owner is told. */
  folders: Record<string, string> | null;
  /** The git branch that is checked out there. */
  branch: string | null;
  role: Role;
  sources: SourceState[];
  /** In the order of their sources, and within each the likeliest cause first. */
  problems: Problem[];
  rules: RuleSet;
  feed: FeedPosition;
  /** Why the config's last edit is not in force. Only the owner is told more than that it is not. */
  configError: string | null;
  /** Where OpenTelemetry is taken in, if it is. */
  telemetry: { url: string } | null;
  /** Only the owner is told. */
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
  /** It is being redrawn, or a full buffer cut it short: it is no prompt, and will soon change. */
  volatile: boolean;
}

/** The user deleted history, the disk refused it, or it outgrew its `max_size`. */
export const GAP_CAUSES = ['deleted', 'unwritten', 'evicted'] as const;

export type GapCause = (typeof GAP_CAUSES)[number];

/** Lines that history no longer has. */
export interface Gap {
  seq: number;
  count: number;
  /** Absent if it is not known, as for a file that was damaged while Jaffle was not running. */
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

/** What comes of a line typed in a kernel's console. The last is `incomplete` or `done`. */
export type ConsoleEvent =
  | { type: 'output'; text: string }
  | { type: 'input'; prompt: string; isSecret: boolean }
  /** Nothing has run: more lines are to follow. */
  | { type: 'incomplete'; indent: string }
  | { type: 'done'; ok: boolean };

export interface Completion {
  matches: string[];
  /** Where in the text each of them starts. */
  start: number;
}

export interface Share {
  /** The viewers' link, for each address that they could use. */
  links: string[];
  /** Whether other machines can reach it. */
  isOnNetwork: boolean;
  /** Whether it listens beyond loopback, which it can also do on a machine that is on no network. */
  isOpen: boolean;
}

/** How history is divided for a search. */
export interface SearchPlan {
  /** Oldest first. Together they cover every line. */
  ranges: SeqRange[];
  /** Every source that has lines in the history. */
  sources: string[];
}

export interface ErrorBody {
  error: string;
}
