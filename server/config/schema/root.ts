// This folder describes each block of the config once. Validation, suggestions, the TypeScript
// types and `jaffle schema` (`describe.ts`) all come from these descriptions. Start with
// `ROOT_FIELDS`, here, which lists every top-level block, and follow it to `sources.ts` for
// processes and jobs. `attributes.ts` has the value types that several blocks share.

import { block, type Block } from '../../../shared/hcl/shapes/block.ts';
import { labelled, listOf } from '../../../shared/hcl/shapes/collections.ts';
import { boolean, size, systemText, text, toPort } from '../../../shared/hcl/shapes/scalars.ts';
import { about, attribute, type Decoded } from '../../../shared/hcl/shapes/shape.ts';
import { filter, logger } from '../../../shared/rules/blocks.ts';
import { app, kernel } from './apps.ts';
import { MODULE_FIELDS, output, userFunction, variable } from './language.ts';
import { job, process, tail } from './sources.ts';
import { exportTarget, telemetry } from './telemetry.ts';

export const SOURCE_SHAPES = { process, job, tail, kernel, app };

export type SourceType = keyof typeof SOURCE_SHAPES;

export const SOURCE_TYPES: SourceType[] = ['process', 'job', 'tail', 'kernel', 'app'];

export type SourceBlocks = { [Type in SourceType]: Decoded<(typeof SOURCE_SHAPES)[Type]> };

const dashboard = block('the dashboard', {
  host: about(systemText, 'The address to listen on. By default, loopback.'),
  port: about(
    attribute((value) => (String(value) === '0' ? 0 : toPort(value)), 'number'),
    'The port to listen on, or 0 for any.',
  ),
  allowed_hosts: about(listOf(text), 'Further names that it may be reached by.'),
  require_token: about(boolean, 'Asks even this machine for a token.'),
  screen_secrets: about(boolean, 'Hides likely secrets from all but the owner. By default, true.'),
});

const history = block('history', {
  max_size: about(size, 'How much of the log is kept. By default, "1GB".'),
});

/**
 * The `dotenv` attribute, which is only copied here. `dotenvIn` checks and uses it before anything
 * is evaluated.
 */
const dotenv = attribute(
  (value) =>
    Array.isArray(value) ? value.map(String) : typeof value === 'boolean' ? value : String(value),
  'dynamic',
);

/** The blocks that are read just as they are written. */
export const SETTING_FIELDS = {
  logger: about(logger, 'The rules for every source.'),
  filter: about(labelled('filter', filter), 'Rules that each viewer can switch on and off.'),
  dashboard: about(dashboard, 'Where the dashboard listens, and for whom.'),
  history: about(history, 'The log on disk.'),
  telemetry: about(telemetry, 'Takes in OpenTelemetry logs and traces.'),
  export: about(labelled('export', exportTarget), 'Sends the log on to a collector or a store.'),
  dotenv: about(
    dotenv,
    'The env files to read in the place of `.env` and `.env.local`, or false for none.',
  ),
};

export type Settings = Block<typeof SETTING_FIELDS>;

/** Every block that a config file can have. */
export const ROOT_FIELDS = {
  process: about(labelled('process', process), 'A command that keeps running.'),
  job: about(labelled('job', job), 'A command that ends.'),
  tail: about(labelled('tail', tail), 'A log file to follow.'),
  kernel: about(labelled('kernel', kernel), 'A Jupyter kernel, for apps to live in.'),
  app: about(labelled('app', app), 'An instance of a Python class, in a kernel.'),
  ...SETTING_FIELDS,
  variable: about(labelled('variable', variable), 'A value that can be set from outside.'),
  locals: about(listOf(block('locals', {})), 'Named values: each attribute is `local.NAME`.'),
  function: about(labelled('function', userFunction), 'A function for expressions to call.'),
  module: about(
    labelled('module', block('a module', MODULE_FIELDS, { source: '"./api"' })),
    "Another folder's config. Other attributes set its variables.",
  ),
  output: about(labelled('output', output), 'A value for whoever brings this module in.'),
};
