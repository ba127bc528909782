// What foreman's flags, and its `.foreman` file, say about a Procfile.
import { messageOf } from '../../../shared/wording/errors.ts';
import {
  attempt,
  fail,
  located,
  suggest,
  type Diagnostic,
  type SourceFile,
} from '../../../shared/hcl/diagnostic.ts';
import { toPort } from '../../../shared/hcl/shapes/scalars.ts';
import { lazyModule } from '../functions/lazy-module.ts';
import type { PlainProcess } from './procfile.ts';

export const FOREMAN_FILE = '.foreman';

/**
 * The most copies of one process. Each takes a port, and a Procfile's processes are 100 ports
 * apart.
 */
const MAX_COPIES = 100;

const yaml = lazyModule<typeof import('yaml')>('yaml');

export interface Foreman {
  procfile?: string;
  firstPort?: number;
  /** How many copies of each process run, such as `all=1,worker=2`. */
  formation?: string;
  env?: string[];
  stopSeconds?: number;
}

const SETTINGS = new Map<string, (text: string) => Foreman>([
  ['procfile', (procfile) => ({ procfile })],
  ['port', (text) => ({ firstPort: toPort(text) })],
  ['formation', (formation) => ({ formation })],
  ['concurrency', (formation) => ({ formation })],
  ['env', (text) => ({ env: text.split(',').map((name) => name.trim()) })],
  [
    'timeout',
    (text) => ({
      stopSeconds:
        Number(text) >= 0
          ? Number(text)
          : fail('This is not a number of seconds', 'Write it like "timeout: 10".'),
    }),
  ],
]);

function entriesIn(file: SourceFile): [string, unknown][] {
  const remedy = 'Write one setting on each line, like "port: 3000".';
  let parsed: unknown;
  try {
    parsed = yaml().parse(file.text, { logLevel: 'error' }) ?? {};
  } catch (error) {
    fail(`${file.name} is not YAML: ${messageOf(error).split('\n')[0]?.replace(/:$/, '')}`, remedy);
  }
  if (typeof parsed !== 'object' || !parsed || Array.isArray(parsed))
    fail(`${file.name} has no settings`, remedy);
  // Ruby writes its symbols with a colon first.
  return Object.entries(parsed).map(([key, value]) => [key.replace(/^:/, ''), value]);
}

export function parseForemanFile(file: SourceFile, diagnostics: Diagnostic[]): Foreman {
  const foreman: Foreman = {};
  for (const [key, value] of attempt(diagnostics, () => entriesIn(file)) ?? []) {
    const read = SETTINGS.get(key);
    const start = Math.max(0, file.text.indexOf(key));
    const range = { file, start, end: start + key.length };
    if (read && value !== null)
      Object.assign(
        foreman,
        attempt(diagnostics, () => located(range, () => read(String(value)))),
      );
    else if (!read)
      diagnostics.push({
        severity: 'warning',
        title: `"${key}" has no effect in Jaffle`,
        remedy: `It reads ${[...SETTINGS.keys()].join(', ')}.`,
        range,
      });
  }
  return foreman;
}

/** Gives each process its number of copies. As in foreman, one that a formation leaves out has none, unless that sets `all`. */
export function inFormation(
  processes: PlainProcess[],
  { formation = 'all=1', stopSeconds }: Foreman,
  diagnostics: Diagnostic[],
): PlainProcess[] {
  const names = ['all', ...processes.map(({ name }) => name)];
  const counts = new Map<string, number>();
  for (const item of formation.replace(/\s/g, '').split(',').filter(Boolean)) {
    attempt(diagnostics, () => {
      const [, name, count] = /^([\w-]+)=(\d+)$/.exec(item) ?? [];
      if (!name || Number(count) > MAX_COPIES)
        fail(
          `"${item}" in the formation is not NAME=COUNT, with at most ${MAX_COPIES} copies`,
          'Write it like all=1,worker=2.',
        );
      counts.set(name, Number(count));
      // One `.foreman` may serve several Procfiles.
      if (!names.includes(name))
        diagnostics.push({
          severity: 'warning',
          title: `The formation names "${name}", which is not in the Procfile`,
          remedy: suggest(name, names),
        });
    });
  }
  return processes.map((each) => ({
    ...each,
    stopSeconds,
    copies: counts.get(each.name) ?? counts.get('all') ?? 0,
  }));
}
