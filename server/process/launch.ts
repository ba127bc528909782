import { statSync } from 'node:fs';
import type { Ending } from './ending.ts';
import type { StopPolicy } from './group.ts';
import { isExecutable, programsNamed } from './programs.ts';
import { loneCommandIn, waitingOut } from './shell-script.ts';

export interface Launch {
  /** A string runs in `sh`; a list runs as it is. */
  command: string | string[];
  /** Further arguments: `"$@"` for a string, and added to a list. */
  args?: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  tty: boolean;
  stop: StopPolicy;
}

/**
 * Receives a child's output. The bytes are valid only during the call. It returns true to have a
 * flood read a little more slowly.
 */
export type OnOutput = (stream: 'stdout' | 'stderr', bytes: Buffer) => unknown;

/** The master side of a terminal. */
export interface Terminal {
  /** Lets `spawn` pass its descriptor to a child, or gives it `ignore` if it has been closed. */
  lend<T>(spawn: (descriptor: number | 'ignore') => T): T;
}

/** The first process of a new group, on pipes or on a terminal. */
export interface Leader {
  pid: number;
  terminal?: Terminal;
  exited: Promise<Ending>;
  write(input: Buffer): void;
  resize(columns: number, rows: number): void;
  /** Delivers all output that has been written and not yet read. */
  drain(): void | Promise<void>;
}

/**
 * A command cannot be started. The message says why and what to do, and may be shown to any viewer.
 */
export class LaunchError extends Error {
  constructor(
    message: string,
    /** What a shell would exit with. */
    readonly exitCode = 1,
  ) {
    super(message);
  }
}

/** The program and arguments to run. Throws if the folder or the program is not there. */
export function commandLine({
  command,
  args = [],
  cwd,
  env,
  tty,
  stop,
}: Launch): [string, string[]] {
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
    throw new LaunchError(`there is no folder ${cwd}. Create it, or correct "cwd"`);
  }
  const searchPath = env.PATH ?? '/usr/bin:/bin';
  if (typeof command === 'string') {
    const lone = (tty || stop.isParentOnly) && loneCommandIn(command);
    const isProgram = lone && programsNamed(lone, cwd, searchPath).length > 0;
    const script = isProgram
      ? `exec ${command}`
      : tty && !stop.isParentOnly
        ? waitingOut(stop.signal, command)
        : command;
    return ['/bin/sh', ['-c', script, 'sh', ...args]];
  }
  const [program = '', ...rest] = command;
  checkProgram(program, programsNamed(program, cwd, searchPath));
  return [program, [...rest, ...args]];
}

function checkProgram(program: string, files: string[]): void {
  if (files.length === 0) {
    const remedy = /\s/.test(program)
      ? 'In a list, each argument is an item of its own'
      : 'Install it, or correct "command" or PATH';
    throw new LaunchError(`command not found: ${program.replace(/\s.*/s, ' …')}. ${remedy}`, 127);
  }
  if (!files.some(isExecutable)) {
    throw new LaunchError(`${program} is not executable. Run chmod +x on it`, 126);
  }
}
