import {
  anyValue,
  define,
  optional,
  text,
  type FunctionDefinition,
} from '../../../shared/hcl/functions/definition.ts';
import { toSystemText } from '../../../shared/hcl/shapes/scalars.ts';
import { LOAD_TIMEOUT_SECONDS } from '../../../shared/limits.ts';
import type { Commands } from './commands.ts';
import { variableIn } from '../inputs/files.ts';
import type { Timeout } from '../language/timeout.ts';

export interface Machine {
  directory: string;
  environment: NodeJS.ProcessEnv;
}

export interface MachineSetting extends Machine {
  commands: Commands;
  timeout: Timeout;
  /** When Jaffle started, in milliseconds since 1970. By default, when this process did. */
  startedAt?: number;
}

const toTimestamp = (time: number): string => new Date(time).toISOString().replace(/\.\d+/, '');

export function machineFunctions(machine: MachineSetting): FunctionDefinition[] {
  const { commands, timeout, startedAt } = machine;
  return [
    define(
      'env',
      'An environment variable, or the default ("") if it is not set.',
      [text('name'), optional(anyValue('default'), '')],
      (name, fallback) => variableIn(machine.environment, name) ?? fallback,
    ),
    define(
      'exec',
      `What a shell command prints, with its last newline. It runs once in a load, and has ${LOAD_TIMEOUT_SECONDS} s.`,
      [{ name: 'command', convert: toSystemText }],
      (command) => timeout.paused(() => commands.outputOf(command, machine)),
    ),
    define('timestamp', 'The time now, in UTC. It changes at each reload.', [], () =>
      toTimestamp(Date.now()),
    ),
    define('plantimestamp', 'The time when Jaffle started, which a reload leaves alone.', [], () =>
      toTimestamp(startedAt ?? performance.timeOrigin),
    ),
  ];
}
