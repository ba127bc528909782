import { spawnSync, type SpawnSyncOptionsWithStringEncoding } from 'node:child_process';
import { codeOf } from '../../../shared/wording/errors.ts';
import {
  attempt,
  DiagnosticError,
  fail,
  failOnLimit,
  type Diagnostic,
} from '../../../shared/hcl/diagnostic.ts';
import { LOAD_TIMEOUT_SECONDS, MAX_COMMANDS, MAX_TEXT_LENGTH } from '../../../shared/limits.ts';
import { signalGroup } from '../../process/group.ts';
import type { Machine } from './machine.ts';

/**
 * Runs the command in `$1` so that it cannot outlive us. We run no code while we wait for it, so a
 * watcher reads descriptor 3, which closes however we end, and then kills the command's group.
 */
const WATCHED = `
(read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 &
/bin/sh -c "$1" 3<&-
status=$?
exec 2>/dev/null
kill -s KILL $!
exit $status`;

/** The commands that `exec` has run in one load. Each runs once, however often it is asked for. */
export class Commands {
  private readonly results = new Map<string, string | Diagnostic>();

  constructor(private readonly limit = MAX_COMMANDS) {}

  outputOf(command: string, machine: Machine): string {
    const key = `${machine.directory}\0${command}`;
    const result = this.results.get(key) ?? this.runNew(command, machine);
    this.results.set(key, result);
    if (typeof result === 'string') return result;
    throw new DiagnosticError({ ...result });
  }

  private runNew(command: string, machine: Machine): string | Diagnostic {
    if (this.results.size >= this.limit) {
      failOnLimit(
        `The config runs more than ${this.limit} commands`,
        'Let one command print all the answers, and split its output.',
      );
    }
    const failures: Diagnostic[] = [];
    return attempt(failures, () => execute(command, machine)) ?? failures[0] ?? '';
  }
}

function execute(command: string, { directory, environment }: Machine): string {
  const options: SpawnSyncOptionsWithStringEncoding & { detached: boolean } = {
    cwd: directory,
    env: environment,
    input: '',
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    encoding: 'utf8',
    timeout: LOAD_TIMEOUT_SECONDS * 1000,
    killSignal: 'SIGKILL',
    maxBuffer: MAX_TEXT_LENGTH,
    // The command gets a process group of its own, so that giving up on it ends all that it has
    // started.
    detached: true,
  };
  const { pid, status, signal, stdout, stderr, error } = spawnSync(
    '/bin/sh',
    ['-c', WATCHED, 'sh', command],
    options,
  );
  if (status === 0 && !error) return stdout;

  const named = `exec(${JSON.stringify(command)})`;
  if (error) {
    if (pid) signalGroup(pid, 'SIGKILL');
    const causes: Record<string, string> = {
      ETIMEDOUT: `did not finish in ${LOAD_TIMEOUT_SECONDS} s`,
      ENOBUFS: `printed more than ${MAX_TEXT_LENGTH >> 20} MB`,
    };
    const cause = causes[codeOf(error) ?? ''] ?? `could not run: ${error.message}`;
    fail(`${named} ${cause}`, 'exec is for a quick command with a short answer.');
  }
  const ending = signal ? `was ended by ${signal}` : `failed with exit code ${status}`;
  const said = stderr.trim().split('\n').at(-1);
  fail(`${named} ${ending}${said ? `: ${said}` : ''}`, 'Run the command in a shell, and fix it.');
}
