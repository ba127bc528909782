import { fail } from '../../../shared/hcl/diagnostic.ts';
import { block } from '../../../shared/hcl/shapes/block.ts';
import { listOf, mapOf } from '../../../shared/hcl/shapes/collections.ts';
import {
  boolean,
  command,
  duration,
  oneOf,
  regex,
  toPort,
} from '../../../shared/hcl/shapes/scalars.ts';
import {
  about,
  attribute,
  strongest,
  withRange,
  type Shape,
} from '../../../shared/hcl/shapes/shape.ts';
import { mismatch, toText } from '../../../shared/hcl/values.ts';
import { logger } from '../../../shared/rules/blocks.ts';
import { ENCODING_RULE, encodingNamed } from '../../feed/capture/encoding.ts';
import { isSourceName, SOURCE_NAME_RULE } from '../source-name.ts';
import {
  COPY_FIELDS,
  glob,
  ownPort,
  ownPorts,
  path,
  signal,
  sourceNames,
  url,
  variableValue,
} from './attributes.ts';
import { connection } from './connection.ts';

const probedPort = attribute(
  (value) =>
    value === 'auto'
      ? mismatch('a port', value, 'For the port that "auto" has chosen, write self.port.')
      : toPort(value),
  'number',
);

const encoding = about(
  attribute(
    (value) => encodingNamed(toText(value)) ?? mismatch('an encoding', value, ENCODING_RULE),
  ),
  'The encoding of its text, such as "windows-1252". UTF-8 and UTF-16 need none.',
);

const ready = block('a ready block', {
  port: about(probedPort, 'Ready once this port takes connections.'),
  http: about(url, 'Ready once this URL answers without an error.'),
  log: about(regex, 'Ready once a line matches this.'),
  command: about(command, 'Ready once this command succeeds.'),
  timeout: about(duration, 'How long to wait before it counts as failed.'),
});

const WATCH_FIELDS = {
  patterns: about(listOf(glob), 'Globs of the files to watch.'),
  ignore_patterns: about(listOf(glob), 'Globs of the files to leave out.'),
  dir: about(
    path,
    "Where the globs, and a job's arguments, start. By default, the config's folder.",
  ),
  debounce: about(duration, 'How long changes must pause. By default, 100 ms.'),
  throttle: about(duration, 'The least time between two runs.'),
};

const groupName = attribute((value) =>
  isSourceName(toText(value)) ? toText(value) : mismatch("a group's name", value, SOURCE_NAME_RULE),
);

/** The shortest `every`. Below this, a job would do nothing but start. */
const SHORTEST_INTERVAL_SECONDS = 0.1;

const interval: Shape<number> = {
  schema: duration.schema,
  decode(layers, context) {
    const seconds = duration.decode(layers, context);
    if (seconds === undefined || seconds >= SHORTEST_INTERVAL_SECONDS) return seconds;
    return fail(
      'This interval is too short',
      'Write "100ms" or more, such as "5m".',
      strongest(layers).value.range,
    );
  },
};

export const SOURCE_FIELDS = {
  groups: about(
    listOf(withRange(groupName), { orOne: true }),
    'Names that stand for it and for the other sources that have them.',
  ),
  disabled: about(boolean, 'Leaves it out.'),
  autostart: about(boolean, 'Whether it starts with the project.'),
  logger: about(logger, 'The rules for its lines.'),
};

export const LAUNCH_FIELDS = {
  cwd: about(path, 'The folder that it runs in.'),
  env: about(mapOf(variableValue), 'Environment variables. `null` unsets one.'),
  env_file: about(listOf(withRange(path), { orOne: true }), 'Files of environment variables.'),
  depends_on: about(sourceNames, 'The sources that must be ready, or have succeeded, first.'),
};

const COMMAND_FIELDS = {
  command: about(command, 'A string for the shell, or a list that runs as it is.'),
  ...LAUNCH_FIELDS,
  tty: about(boolean, 'Runs it in a pseudo-terminal.'),
  encoding,
  stop_command: about(
    command,
    'Stops it, with the signal as a fallback. A process that has one may be a daemon.',
  ),
  stop_signal: about(signal, 'What stops it. By default, SIGTERM.'),
  stop_parent_only: about(boolean, 'Signals only its first process, which winds the others down.'),
  stop_timeout: about(duration, 'How long until SIGKILL follows. By default, 5 s.'),
  port: about(ownPort, 'A number, or "auto". Sets `$PORT` and `self.port`.'),
  ports: about(ownPorts, 'Further ports by name. Each sets `$PORT_NAME` and `self.ports.NAME`.'),
  connection: about(connection, 'Runs it on another machine, over SSH.'),
  ...SOURCE_FIELDS,
  ...COPY_FIELDS,
};

export const process = block(
  'a process',
  {
    ...COMMAND_FIELDS,
    ready: about(ready, 'When it counts as ready.'),
    restart: about(
      oneOf('restart policy', ['never', 'on_failure', 'always']),
      '"never", "on_failure" or "always".',
    ),
    watch: about(block("a process's watch block", WATCH_FIELDS), 'Restarts it when files change.'),
  },
  { command: '"npm run dev"' },
);

const map = about(
  mapOf(withRange(glob)),
  'Turns changed files into targets. Each wildcard fills one `{}`.',
);

export const job = block(
  'a job',
  {
    ...COMMAND_FIELDS,
    restart: about(
      oneOf('restart policy for a job', ['never', 'on_failure']),
      '"never" or "on_failure".',
    ),
    every: about(interval, 'Runs it at this interval, such as "5m".'),
    watch: about(
      block("a job's watch block", { ...WATCH_FIELDS, map }),
      'Runs it when files change.',
    ),
  },
  { command: '"npm test"' },
);

export const tail = block(
  'a tail',
  { path: about(path, 'The file to follow.'), encoding, ...SOURCE_FIELDS, ...COPY_FIELDS },
  { path: '"log/development.log"' },
);
