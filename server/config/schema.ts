import { constants } from 'node:os';
import { lookUp } from '../../shared/hcl/access.ts';
import { fail, located, suggest } from '../../shared/hcl/diagnostic.ts';
import { withNames } from '../../shared/hcl/scope.ts';
import { mismatch, toText } from '../../shared/hcl/values.ts';
import { filter, logger } from '../../shared/rules/blocks.ts';
import { block, type Block } from '../../shared/hcl/shapes/block.ts';
import {
  labelled,
  listOf,
  mapOf,
  oneOrMore,
  type Named,
} from '../../shared/hcl/shapes/collections.ts';
import {
  boolean,
  command,
  duration,
  oneOf,
  regex,
  size,
  systemText,
  text,
  toPort,
} from '../../shared/hcl/shapes/scalars.ts';
import {
  attribute,
  strongest,
  withRange,
  type Decoded,
  type Shape,
} from '../../shared/hcl/shapes/shape.ts';

/** A source's name is part of a file name, a URL and every line of the log. */
export const SOURCE_NAME = /^[\p{L}\p{N}_@][\p{L}\p{N}\p{M}_@.:+/ -]{0,63}$/u;

export const SOURCE_NAME_RULE = 'Use up to 64 letters, digits, - _ . and :';

function sources<T>(type: string, body: Shape<T>): Shape<Named<T>> {
  return labelled(type, {
    decode(layers, context) {
      const { key } = layers[0];
      if (key.kind !== 'literal' || !SOURCE_NAME.test(String(key.value))) {
        fail(`This cannot be the name of a ${type}`, SOURCE_NAME_RULE, key.range);
      }
      const self = lookUp(context.scope.resolve(type), key.value);
      return body.decode(layers, {
        ...context,
        scope: withNames(context.scope, new Map([['self', self]])),
      });
    },
  });
}

/** Others may refer to a port before its own block is read, so it is worked out as `self.port`. */
const ownPort: Shape<number> = {
  decode(layers, { scope }) {
    const { value } = strongest(layers);
    if (value.kind === 'literal' && value.value === null) return undefined;
    return located(value.range, () => Number(lookUp(scope.resolve('self'), 'port')));
  },
};

/** A name, or as in Terraform, a reference such as `process.db`. */
const sourceName: Shape<string> = {
  decode(layers, context) {
    const { value } = strongest(layers);
    const isReference =
      value.kind === 'attribute' &&
      value.target.kind === 'name' &&
      /^(?:process|job|tail)$/.test(value.target.name);
    return isReference ? value.name : text.decode(layers, context);
  },
};

/** 0 is any free one, as with `--port`. */
const dashboardPort = attribute((value) => (String(value) === '0' ? 0 : toPort(value)));

const signal = attribute((value) => {
  const name = toText(value)
    .toUpperCase()
    .replace(/^(?!SIG)/, 'SIG');
  const known = Object.keys(constants.signals).filter(
    (each): each is NodeJS.Signals => !/STOP|TSTP/.test(each),
  );
  return (
    known.find((each) => each === name) ??
    fail(`There is no signal "${value}"`, suggest(name, known))
  );
});

const url = attribute((value) => {
  const written = toText(value);
  if (/^https?:\/\//.test(written) && URL.canParse(written)) return written;
  return mismatch('a URL', value, 'Write it like "http://localhost:3000/health".');
});

const glob = attribute(
  (value) => toText(value) || mismatch('a pattern', value, 'Write it like "src/**/*.js".'),
);

const ready = block('a ready block', {
  port: attribute(toPort),
  http: url,
  log: regex,
  command,
  timeout: duration,
});

const WATCH_FIELDS = {
  patterns: listOf(glob),
  ignore_patterns: listOf(glob),
  debounce: duration,
  throttle: duration,
};

const SOURCE_FIELDS = { disabled: boolean, autostart: boolean, logger };

const COMMAND_FIELDS = {
  command,
  cwd: systemText,
  env: mapOf(systemText),
  env_file: oneOrMore(withRange(systemText)),
  tty: boolean,
  depends_on: listOf(withRange(sourceName)),
  stop_signal: signal,
  stop_timeout: duration,
  port: ownPort,
  ...SOURCE_FIELDS,
};

const process = block(
  'a process',
  {
    ...COMMAND_FIELDS,
    ready,
    restart: oneOf('restart policy', ['never', 'on_failure', 'always']),
    watch: block("a process's watch block", WATCH_FIELDS),
  },
  { command: '"npm run dev"' },
);

const job = block(
  'a job',
  {
    ...COMMAND_FIELDS,
    restart: oneOf('restart policy for a job', ['never', 'on_failure']),
    watch: block("a job's watch block", { ...WATCH_FIELDS, map: mapOf(withRange(glob)) }),
  },
  { command: '"npm test"' },
);

const tail = block(
  'a tail',
  { path: systemText, ...SOURCE_FIELDS },
  { path: '"log/development.log"' },
);

export const SOURCE_TYPES = ['process', 'job', 'tail'] as const;

/** Every block of a config but `variable`, which has to be read before the others can be. */
export const CONFIG_FIELDS = {
  process: sources('process', process),
  job: sources('job', job),
  tail: sources('tail', tail),
  logger,
  filter: labelled('filter', filter),
  dashboard: block('the dashboard', {
    host: systemText,
    port: dashboardPort,
    allowed_hosts: listOf(text),
    require_token: boolean,
  }),
  history: block('history', { max_size: size }),
};

/** A config as it was written, merged and evaluated. */
export type Config = Block<typeof CONFIG_FIELDS>;

export type ProcessBlock = Decoded<typeof process>;
export type JobBlock = Decoded<typeof job>;
export type TailBlock = Decoded<typeof tail>;
