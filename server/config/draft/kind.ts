// What every kind of project answers when it is asked about a folder. `kinds/index.ts` lists the kinds.
import type { Folder } from './folder.ts';

/** A kind of project. It gives nothing for a folder that is not of its kind. */
export type Kind = (folder: Folder) => Finding | undefined;

/** One project that was found. Its paths start at the folder where the config goes. */
export interface Finding {
  /** What was found, such as "a Django project". */
  what: string;
  /** The file by which the project was recognised. */
  file: string;
  sources: DraftSource[];
  /** What the user has to do before it can run, such as installing its dependencies. */
  needs?: string[];
  /** A comment to go after its blocks. */
  footnote?: string;
  /** Folders that it has dealt with, in which no other project is looked for. */
  covers?: string[];
  /** The folders of its workspace. Only other kinds are asked about these. */
  members?: string[];
  /** Whether this finding lists all that runs in its folder, as a Procfile does. */
  isComplete?: boolean;
  /** Matches a script of another project that starts this one too. */
  startedBy?: RegExp;
  /** The project's env files, if they are not the usual ones. */
  dotenv?: string[];
}

/** One block of the config. */
export interface DraftSource {
  type: 'process' | 'job';
  /** The preferred name, which is made valid and unique later. */
  name: string;
  command: string;
  /** The text that `command` really runs, such as a script of package.json. */
  script?: string;
  cwd: string;
  comment?: string;
  /** Whether it starts with the project. By default, a process does and a job does not. */
  autostart?: boolean;
  /** The port to write in the config. The command takes it from `$PORT`, so it can be changed. */
  port?: number;
  /** The port that it takes when `$PORT` is not set. The config mentions it only to change it. */
  defaultPort?: number;
  /** Ports that the config has no say in. */
  fixedPorts?: number[];
  /** Whether it needs a terminal. */
  tty?: boolean;
  /** Whether its ordinary log goes to standard error, where lines would count as warnings. */
  logsToStderr?: boolean;
  /** How many copies run. They get consecutive ports. */
  copies?: number;
  dependsOn?: DraftSource[];
  /** Whether the source has to wait for the project's database. */
  usesDatabase?: boolean;
  readyCommand?: string;
  stopCommand?: string;
  stopSeconds?: number;
  watch?: { patterns: string[]; ignored?: string[] };
}

export const startsByItself = ({ type, autostart }: DraftSource): boolean =>
  autostart ?? type === 'process';

/** Keeps a source in the config, but stopped until it is asked for. */
export function holdBack(source: DraftSource, reason: string): void {
  if (startsByItself(source)) Object.assign(source, { autostart: false, comment: reason });
}
