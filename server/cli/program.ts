// This folder is the command line, and the only place that wires the server's parts together.
// `main.ts` checks the system, and `run-and-exit.ts` calls `runProgram`, here, which is the place
// to start: with `project-commands.ts` and `flags.ts` it declares every command. Each command's code
// is in `commands/`. Those that run a project use `serving/`, and those that talk to a running one
// use `client/`.

import { Command } from 'commander';
import { codeOf, messageOf } from '../../shared/wording/errors.ts';

import packageJson from '../../package.json' with { type: 'json' };
import { UserError } from '../user-error.ts';
import { withEncoding, withForeman, withServing, withVariables } from './flags.ts';
import { withLogsFlags } from './commands/logs/flags.ts';
// Importing this module notes the working folder, which has to happen before -C changes it.
import './options.ts';
import { addProjectCommands, type Loader } from './project-commands.ts';
import { refuseUnknownCommand } from './unknown-command.ts';

function changeDirectory(directory: string): void {
  try {
    process.chdir(directory);
  } catch (error) {
    const cause = codeOf(error) === 'ENOENT' ? 'there is no such folder' : messageOf(error);
    throw new UserError(`Cannot work in ${directory}: ${cause}. Check the path after -C.`, 2);
  }
}

/** Parses a command line and runs it. Each command is loaded only then, to keep start-up short. */
export async function runProgram(argv: string[]): Promise<number> {
  let exitCode = 0;
  const program = new Command('jaffle')
    .description('Run a development stack and read its logs.')
    .version(packageJson.version)
    .option('-C <dir>', 'work in this folder')
    .option('--runtime-dir <dir>', 'where history and runtime files are kept', '.jaffle')
    .option('--disable-color', 'print no colours')
    .option('--debug', 'show stack traces, and override --log-level')
    .option('-y', 'answer yes to the offer to write a first config and run it')
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Add --help to see the usage.')
    .addHelpText('after', '\nExample:\n  jaffle start -C my-project')
    .exitOverride();

  const command = <Options>(
    usage: string,
    description: string,
    example: string,
    load: Loader<Options>,
  ): Command => {
    const self = program.command(usage, { isDefault: usage.startsWith('start') });
    return self
      .description(description)
      .addHelpText('after', `\nExample:\n  ${example}`)
      .action(async () => {
        const options = self.optsWithGlobals<Options & { C?: string }>();
        if (options.C !== undefined) changeDirectory(options.C);
        const [word] = self.args;
        if (word && self.name() === 'start' && !self.getOptionValue('command'))
          refuseUnknownCommand(
            word,
            program.commands.map((each) => each.name()),
          );
        exitCode = await (await load()).run(self.args, options);
      });
  };

  addProjectCommands(command);

  command(
    'attach <name>',
    "connect this terminal to a process's, or open an app's prompt",
    'jaffle attach api',
    () => import('./commands/attach.ts'),
  );
  command(
    'console [kernel]',
    'open a Python prompt in a kernel',
    'jaffle console py_kernel',
    () => import('./commands/console.ts'),
  );
  command(
    'interrupt <name>',
    "interrupt what a kernel, or an app's kernel, is running",
    'jaffle interrupt pytest',
    () => import('./commands/interrupt.ts'),
  );
  command(
    'open',
    'open the dashboard as its owner',
    'jaffle open',
    () => import('./commands/open.ts'),
  );

  command(
    'share',
    "print the viewers' link, or open the dashboard to the network",
    'jaffle share --lan',
    () => import('./commands/share.ts'),
  )
    .option('--lan', 'open the dashboard to the network, for teammates with the link')
    .option('--no-lan', 'close it again, and disconnect those who came that way')
    .option('--revoke', 'replace the link, and disconnect those who use it');

  withServing(
    withEncoding(
      command(
        'pipe [name]',
        'make standard input a source of the running project, or of a new dashboard',
        'docker logs -f db 2>&1 | jaffle pipe db',
        () => import('./commands/pipe.ts'),
      ),
    ),
  );

  withLogsFlags(
    command(
      'logs [name...]',
      'print, search or count the history, whether or not the project runs',
      'jaffle logs api --since 10m --query "status>=500"',
      () => import('./commands/logs/index.ts'),
    ),
  );

  withVariables(
    command(
      'errors [name...]',
      'say what is broken and where, whether or not the project runs',
      'jaffle errors api',
      () => import('./commands/errors.ts'),
    ),
  )
    .option('--json', 'print them as JSON')
    .option('--dismiss', 'clear them, until they happen again');

  command(
    'trace [id]',
    "print a request's trace as a tree, or list the newest traces",
    'jaffle trace 4bf92f3577b34da6a3ce929d0e0e4736',
    () => import('./commands/trace.ts'),
  ).option('--json', 'print it as JSON');

  withVariables(
    withEncoding(
      command(
        'filter [file...]',
        "pass standard input through the config's rules",
        'jaffle filter --source api < api.log',
        () => import('./commands/filter.ts'),
      ),
    ),
  ).option('--source <name>', 'apply the rules of this source too');

  withForeman(
    withVariables(
      command(
        'check [file...]',
        'validate the config without starting anything',
        'jaffle check',
        () => import('./commands/check.ts'),
      ),
    ),
  );

  withForeman(
    withVariables(
      command(
        'config [file...]',
        'print the merged, evaluated config',
        'jaffle config --json',
        () => import('./commands/config.ts'),
      ),
    ),
  ).option('--json', 'print its JSON form');

  withVariables(
    command(
      'eval <expression> [file...]',
      'evaluate an expression, with the config if there is one',
      `jaffle eval 'format("web-%03d", 7)'`,
      () => import('./commands/eval.ts'),
    ),
  )
    .option('--json', 'print the value as JSON')
    .option('--raw', 'print a string without its quotes')
    // An expression may start with a minus sign.
    .allowUnknownOption();

  command(
    'completion [shell]',
    'print the completion script for bash, zsh or fish',
    'eval "$(jaffle completion bash)"',
    () => import('./commands/completion/index.ts'),
  );

  command(
    'schema [block]',
    'list the blocks of a config and their attributes',
    'jaffle schema process',
    () => import('./commands/schema.ts'),
  ).option('--json', "print them in the layout of Terraform's provider schemas");

  command(
    'init',
    'write a first jaffle.hcl for the project in this folder',
    'jaffle init',
    () => import('./commands/init.ts'),
  ).option(
    '--agents [client...]',
    'instead, tell coding agents of Jaffle in AGENTS.md, and register it with claude, cursor, vscode or codex',
  );

  command(
    'mcp',
    "serve the project's state, problems and log to a coding agent, over MCP",
    'jaffle mcp --read-only',
    () => import('./commands/mcp/index.ts'),
  ).option('--read-only', 'leave out the tool that starts and stops things');

  // The completion scripts call this at each Tab. It is no command, so no help or suggestion lists it.
  if (argv[2] === '__complete')
    return (await import('./commands/completion/answer.ts')).answer(program, argv.slice(3));

  // Terraform spells these two with one dash. What follows `--` is another program's.
  const own = argv.includes('--') ? argv.indexOf('--') : argv.length;
  await program.parseAsync(
    argv.map((each, index) => (index < own ? each.replace(/^-var(?:-file)?(?==|$)/, '-$&') : each)),
  );
  return exitCode;
}
