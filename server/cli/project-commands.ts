// The commands that start, stop and wait for a project's sources.
import type { Command } from 'commander';
import type { SourceAction } from '../../shared/protocol.ts';
import type { ControlOptions } from './commands/control.ts';
import {
  commaSeparated,
  repeated,
  wholeNumber,
  withDashboard,
  withForeman,
  withLaunching,
  withPretty,
  withServing,
  withTimeout,
  withVariables,
  withWait,
} from './flags.ts';

/** A command's module. It gets its arguments and options, and gives the exit code. */
export type Loader<Options> = () => Promise<{
  run(args: string[], options: Options): Promise<number>;
}>;

type AddCommand = <Options>(
  usage: string,
  description: string,
  example: string,
  load: Loader<Options>,
) => Command;

const controlling =
  (action: SourceAction): Loader<ControlOptions> =>
  async () => {
    const { control } = await import('./commands/control.ts');
    return { run: (names, options) => control(action, names, options) };
  };

export function addProjectCommands(command: AddCommand): void {
  const start = command(
    'start [file...]',
    'run the project and serve its dashboard (the default)',
    'jaffle start jaffle.hcl backend.hcl',
    () => import('./commands/start.ts'),
  );
  withWait(withLaunching(withServing(start)))
    .option('-c, --command <command>', 'run this, with no config (repeatable)', repeated)
    .option('--only <names>', 'start just these, and what they depend on', commaSeparated)
    .option('--detach', 'run in the background');

  command(
    'stop',
    'stop the running project, and wait for it',
    'jaffle stop',
    () => import('./commands/stop.ts'),
  );
  command(
    'ps [name...]',
    'list the sources and their states',
    'jaffle ps --json',
    () => import('./commands/ps.ts'),
  ).option('--json', 'print them as JSON');
  command(
    'ls',
    'list all your running projects',
    'jaffle ls',
    () => import('./commands/ls.ts'),
  ).option('--json', 'print them as JSON');

  const up = command(
    'up [name...]',
    'start processes or run jobs; with no name, bring the project up in the background',
    'jaffle up --wait',
    () => import('./commands/up.ts'),
  );
  withLaunching(withDashboard(withWait(up)));

  const all = 'all that are running or have failed';
  command(
    'down [name...]',
    'stop processes or jobs',
    'jaffle down worker',
    controlling('stop'),
  ).option('--all', all);
  withWait(
    command(
      'restart [name...]',
      'restart processes or jobs',
      'jaffle restart api --wait',
      controlling('restart'),
    ),
  ).option('--all', all);

  withTimeout(
    command(
      'wait [name...]',
      'wait until sources are ready, or print something',
      'jaffle wait api --for "listening on"',
      () => import('./commands/wait.ts'),
    ),
  )
    .option('--for <query>', "wait for a record that matches, as in the dashboard's search")
    .option('--after <seq>', 'only records after this sequence number count', wholeNumber());

  const run = command(
    'run <job> [file...]',
    "run a job with what it depends on, and exit with the job's code",
    'jaffle run e2e',
    () => import('./commands/run.ts'),
  );
  withPretty(withLaunching(withDashboard(run))).option('--quiet', 'print no log on the terminal');

  const exec = command(
    'exec <command...>',
    "run a command here, with the project's environment",
    'jaffle exec --as api -- npm run migrate',
    () => import('./commands/exec.ts'),
  );
  withForeman(withVariables(exec)).option(
    '--as <name>',
    "use this source's environment and folder",
  );
}
