import { spawnSync } from 'node:child_process';
import { codeOf } from '../../../shared/errors.ts';
import type { Budget } from '../../../shared/hcl/budget.ts';
import { fail } from '../../../shared/hcl/diagnostic.ts';
import {
  anyValue,
  define,
  optional,
  text,
  type FunctionDefinition,
} from '../../../shared/hcl/functions/definition.ts';
import { toSystemText } from '../../../shared/hcl/shapes/scalars.ts';
import { MAX_TEXT_LENGTH } from '../../../shared/limits.ts';
import { signalGroup } from '../../process/group.ts';
import { variableIn } from '../files.ts';

/** Loading waits for `exec`, so it is for quick questions such as `git rev-parse HEAD`. */
const EXEC_TIMEOUT_SECONDS = 10;

export interface Machine {
  directory: string;
  environment: NodeJS.ProcessEnv;
}

/** Gives what `compute` gave, or throws what it threw, when first asked for `key` in this load. */
export type Once = (key: string, compute: () => string) => string;

const toTimestamp = (time: number): string => new Date(time).toISOString().replace(/\.\d+/, '');

export function machineFunctions(
  machine: Machine,
  once: Once,
  budget: Budget,
): FunctionDefinition[] {
  return [
    define(
      'env',
      'An environment variable, or the default ("") if it is not set.',
      [text('name'), optional(anyValue('default'), '')],
      (name, fallback) => variableIn(machine.environment, name) ?? fallback,
    ),
    define(
      'exec',
      `What a shell command prints, with its last newline. It runs once in a load, and has ${EXEC_TIMEOUT_SECONDS} s.`,
      [{ name: 'command', convert: toSystemText }],
      (command) =>
        once(`${machine.directory}\0${command}`, () =>
          budget.waitingFor(() => execute(command, machine)),
        ),
    ),
    define('timestamp', 'The time now, in UTC. It changes at each reload.', [], () =>
      toTimestamp(Date.now()),
    ),
    define('plantimestamp', 'The time when Jaffle started, which a reload leaves alone.', [], () =>
      toTimestamp(performance.timeOrigin),
    ),
  ];
}

function execute(command: string, { directory, environment }: Machine): string {
  const options = {
    cwd: directory,
    env: environment,
    input: '',
    encoding: 'utf8',
    timeout: EXEC_TIMEOUT_SECONDS * 1000,
    killSignal: 'SIGKILL',
    maxBuffer: MAX_TEXT_LENGTH,
    // In a group of its own, so that giving up on it ends all that it has started.
    detached: true,
  } as const;
  const { pid, status, signal, stdout, stderr, error } = spawnSync(
    '/bin/sh',
    ['-c', command],
    options,
  );
  if (status === 0 && !error) return stdout;

  const named = `exec(${JSON.stringify(command)})`;
  if (error) {
    if (pid) signalGroup(pid, 'SIGKILL');
    const causes: Record<string, string> = {
      ETIMEDOUT: `did not finish in ${EXEC_TIMEOUT_SECONDS} s`,
      ENOBUFS: `printed more than ${MAX_TEXT_LENGTH >> 20} MB`,
    };
    const cause = causes[codeOf(error) ?? ''] ?? `could not run: ${error.message}`;
    fail(`${named} ${cause}`, 'exec is for a quick command with a short answer.');
  }
  const ending = signal ? `was ended by ${signal}` : `failed with exit code ${status}`;
  const said = stderr.trim().split('\n').at(-1);
  fail(`${named} ${ending}${said ? `: ${said}` : ''}`, 'Run the command in a shell, and fix it.');
}
