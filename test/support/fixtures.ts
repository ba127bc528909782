import { spawnSync } from 'node:child_process';
import { test as base } from 'vitest';
import { evaluateInProject } from '../../server/config/evaluate.ts';
import { loadProject } from '../../server/config/load.ts';
import { toJson } from '../../shared/hcl/json.ts';
import { Sandbox } from './sandbox.ts';

export const test = base.extend<{ sandbox: Sandbox }>({
  // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from the pattern.
  async sandbox({}, use) {
    const sandbox = new Sandbox();
    await use(sandbox);
    await sandbox.dispose();
  },
});

/** For property tests, so that every run tries the same cases. */
export const seeded = (numRuns: number) => ({ seed: 4747, numRuns });

/** A slow machine must not run into the time limit. A test of that limit gives its own. */
const limitsOf = (seconds = 600) => ({ seconds });

export function load(
  sandbox: Sandbox,
  { files = [] as string[], env = {}, variables = {}, seconds = undefined } = {},
) {
  return loadProject({
    directory: sandbox.directory,
    environment: { PATH: process.env.PATH, ...env },
    files,
    limits: limitsOf(seconds),
    assignments: Object.entries<string>(variables).map(([name, text]) => ({ name, text })),
  });
}

/** The evaluated config in its JSON form. */
export async function evaluated(...args: Parameters<typeof load>) {
  return JSON.parse(JSON.stringify((await load(...args)).shown()));
}

export function loadError(...args: Parameters<typeof load>): Promise<string> {
  return load(...args).then(
    () => 'it loaded',
    (error) => error.message,
  );
}

/** The value of an expression in a project as JSON has it, or else the error. */
export function valueIn(
  sandbox: Sandbox,
  expression: string,
  { env = {}, assignments = [], seconds = undefined } = {},
) {
  const options = { directory: sandbox.directory, environment: { PATH: process.env.PATH, ...env } };
  return evaluateInProject(expression, {
    ...options,
    files: [],
    assignments,
    limits: limitsOf(seconds),
  }).then(
    ({ value }) => toJson(value),
    (error) => new Error(error.message),
  );
}

export function isAlive(pid: number) {
  if (!(pid > 0)) throw new Error(`${pid} is no pid`);
  const state = spawnSync('ps', ['-o', 'state=', '-p', String(pid)], { encoding: 'utf8' });
  if (state.error) throw state.error;
  return /^\s*[^Z\s]/.test(state.stdout);
}
