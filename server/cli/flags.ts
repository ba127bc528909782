import { InvalidArgumentError, type Command } from 'commander';
import { explain } from '../../shared/hcl/diagnostic.ts';
import { toDuration } from '../../shared/hcl/shapes/scalars.ts';
import { levelAskedFor, LEVELS, type Level } from '../../shared/log/level.ts';
import { pythonToJson } from '../../shared/rules/jq/python-literal.ts';
import type { Assignment } from '../config/language/outside-values.ts';
import { ENCODING_RULE, encodingNamed } from '../feed/capture/encoding.ts';
import { parseLogFormat, type LogFormat } from '../terminal/log-format.ts';

/** `--var`, `--var-file` and the original's `--variables` fill one list, in the order that they are given. */
export function withVariables(command: Command): Command {
  const assign = (added: Assignment[]): Assignment[] => {
    const assignments = [...(command.getOptionValue('var') ?? []), ...added];
    command.setOptionValue('var', assignments);
    return assignments;
  };
  return command
    .option('--var <name=value>', 'set a variable (repeatable)', (text) =>
      assign([parseAssignment(text)]),
    )
    .option('--var-file <file>', 'set those in an HCL or JSON file (repeatable)', (file) =>
      assign([{ file }]),
    )
    .option('--variables <list>', `set several, as '["name=value"]'`, (text) =>
      assign(parseList(text).map(parseAssignment)),
    )
    .option('--env <files>', 'read these env files, and not .env and .env.local', envFiles)
    .option('--no-env', 'read no env file');
}

const envFiles = (text: string, earlier?: string[] | boolean): string[] =>
  commaSeparated(text, Array.isArray(earlier) ? earlier : []);

/** foreman's flags, for the commands that run a project or describe it. */
export function withForeman(command: Command): Command {
  return command
    .option('-f, --procfile <file>', 'run this Procfile')
    .option('-p, --first-port <port>', "the $PORT of a Procfile's first process", parsePort)
    .option(
      '-m, --formation <counts>',
      "the copies of a Procfile's processes, as in all=1,worker=2",
    )
    .option('-e <files>', 'the same as --env', (text) => {
      const files = envFiles(text, command.getOptionValue('env'));
      command.setOptionValue('env', files);
      return files;
    });
}

/** The flags of the commands that start a project's processes. */
export function withLaunching(command: Command): Command {
  return withForeman(command)
    .option('--except <names>', 'do not start these, or wait for them', commaSeparated)
    .option('--telemetry', 'take in OpenTelemetry, as a telemetry block does')
    .option('--tty', 'run commands on terminals, for programs that buffer on a pipe');
}

export function withTimeout(command: Command): Command {
  return command.option(
    '--timeout <time>',
    'give up waiting after this long (default: 60s)',
    (text) => {
      try {
        return toDuration(text) * 1000;
      } catch {
        throw new InvalidArgumentError('Write a number of seconds, or 500ms, 30s or 2m.');
      }
    },
  );
}

export function withWait(command: Command): Command {
  return withTimeout(command.option('--wait', 'return once they are ready, and fail if one fails'));
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('It must be a port, from 1 to 65535.');
}

/** The flags of the commands that may serve a dashboard. */
export function withDashboard(command: Command): Command {
  return withVariables(command)
    .option('--port <port>', "the dashboard's port; 0 for any", wholeNumber(65535))
    .option('--host <address>', 'listen on this address, and not only on loopback')
    .option('--lan', 'listen on every address, for teammates with a link')
    .option('--open', 'open the dashboard in a browser');
}

export function withPretty(command: Command): Command {
  return command
    .option('--pretty', 'show data with its message first (the default on a terminal)')
    .option('--no-pretty', 'show each line as it was written (the default on a pipe)');
}

/** The flags of the commands that both serve a dashboard and print a log. */
export function withServing(command: Command): Command {
  return withPretty(withDashboard(command))
    .option('--no-keys', 'read no keys, and show no status line')
    .option('--quiet', 'print no log on the terminal')
    .option('--exit-when-done', "exit once all have ended, with the first failure's code")
    .option('--log-level <level>', 'print only lines of this level or above', parseLevel)
    .option(
      '--log-format <format>',
      'the layout of a line, as in "%(name)14s %(message)s"',
      parseFormat,
    )
    .option('--log-datefmt <format>', 'the layout of %(asctime)s, as in "%H:%M:%S"');
}

/** The flag of the commands that read a log from standard input. */
export function withEncoding(command: Command): Command {
  return command.option(
    '--encoding <name>',
    'the encoding of the input, as in "windows-1252"',
    (name) => {
      const encoding = encodingNamed(name);
      if (!encoding) throw new InvalidArgumentError(ENCODING_RULE);
      return encoding;
    },
  );
}

export function wholeNumber(most = Number.MAX_SAFE_INTEGER, least = 0): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most < Number.MAX_SAFE_INTEGER ? ` from ${least} to ${most}` : '';
    throw new InvalidArgumentError(`It must be a whole number${range}.`);
  };
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function commaSeparated(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((item) => item.trim())];
}

function parseAssignment(text: string): Assignment {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as name=value.');
  return { name: text.slice(0, at), text: text.slice(at + 1) };
}

/** A list as Python or JSON writes it, or a single item. */
function parseList(text: string): string[] {
  if (!text.trimStart().startsWith('[')) return [text];
  try {
    return Array.from(JSON.parse(pythonToJson(text) ?? text), String);
  } catch {
    throw new InvalidArgumentError(`Write it as '["name=value", "other=value"]'.`);
  }
}

/** Parses a level's name, or one of the numbers of Python's `logging`. */
function parseLevel(text: string): Level {
  const level = /^[0-5]?0$/.test(text)
    ? LEVELS[Math.max(0, Number(text) / 10 - 1)]
    : levelAskedFor(text);
  if (level) return level;
  throw new InvalidArgumentError(`Choose from: ${LEVELS.join(', ')}.`);
}

function parseFormat(text: string): LogFormat {
  try {
    return parseLogFormat(text);
  } catch (error) {
    throw new InvalidArgumentError(explain(error));
  }
}
