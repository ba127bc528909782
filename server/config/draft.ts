import * as z from 'zod/mini';
import { messageOf } from '../../shared/errors.ts';
import { attempt, fail, isError, type Diagnostic } from '../../shared/hcl/diagnostic.ts';
import { printString } from '../../shared/hcl/printer.ts';
import { ConfigError } from './config-error.ts';
import { Dotenv } from './dotenv.ts';
import { PROCFILES, ProjectFiles } from './files.ts';
import { parseProcfile, type PlainProcess } from './procfile.ts';

const Package = z.object({ scripts: z.optional(z.record(z.string(), z.unknown())) });

const MANAGERS = {
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
};

const JOB_SCRIPT = /^(?:test|build|lint|typecheck|check|migrate|seed)$/;

/** Scripts that keep running, the likeliest first. Only the first kind that there is starts by itself. */
const PROCESS_SCRIPTS = [
  /^dev$/,
  /^dev[:-]|[:-]dev$/,
  /^start$/,
  /^serve$|^server$/,
  /^watch\b|[:-]watch$/,
  /^(?:api|backend|frontend|worker|storybook)$/,
];

const EXAMPLE = `process "app" {
  command = "echo Put your own command in jaffle.hcl"

  # Restart it when a file changes.
  # watch { patterns = ["src/**"] }
}
`;

export interface Draft {
  text: string;
  /** The file that it was made from. */
  from?: string;
}

/** A first config, from the Procfile or the package.json in a folder. */
export function draftConfig(directory: string, environment: NodeJS.ProcessEnv): Draft {
  const diagnostics: Diagnostic[] = [];
  const files = new ProjectFiles(directory, diagnostics);
  const from = [...PROCFILES, 'package.json'].find((name) => files.has(name));
  const blocks = attempt(diagnostics, () => {
    if (from === undefined) return [];
    if (from === 'package.json') return fromScripts(files);
    const { PORT } = new Dotenv(files, environment, diagnostics).environment;
    const processes = parseProcfile(files.read(from), Number(PORT), diagnostics);
    // Heroku's release phase ends, and listens on nothing.
    return processes.map((entry) =>
      entry.name === 'release'
        ? printBlock('job', { ...entry, port: undefined }, true)
        : printBlock('process', entry),
    );
  });
  if (diagnostics.some(isError)) throw new ConfigError(diagnostics, []);
  return blocks?.length ? { text: blocks.join('\n'), from } : { text: EXAMPLE };
}

function fromScripts(files: ProjectFiles): string[] {
  const { text } = files.read('package.json');
  let scripts: string[];
  try {
    scripts = Object.keys(Package.parse(JSON.parse(text)).scripts ?? {});
  } catch (error) {
    fail(
      'The scripts in package.json cannot be read',
      error instanceof SyntaxError ? messageOf(error) : '"scripts" must be an object.',
    );
  }
  const manager = Object.entries(MANAGERS).find(([lockfile]) => files.has(lockfile))?.[1] ?? 'npm';
  const entry = (name: string): PlainProcess => ({ name, command: `${manager} run ${name}` });
  const names = scripts.filter(
    (name) => /^\w[\w:.-]{0,63}$/.test(name) && !/^(?:pre|post)/.test(name),
  );

  const kindOf = (name: string): number =>
    PROCESS_SCRIPTS.findIndex((pattern) => pattern.test(name));
  const processes = names.filter((name) => kindOf(name) >= 0);
  const likeliest = Math.min(...processes.map(kindOf));
  const jobs = names.filter((name) => JOB_SCRIPT.test(name));
  const blocks = [
    ...processes.map((name) =>
      printBlock('process', entry(name), kindOf(name) === likeliest ? undefined : false),
    ),
    ...jobs.map((name) => printBlock('job', entry(name))),
  ];
  const others = names.filter((name) => !processes.includes(name) && !jobs.includes(name));
  if (blocks.length > 0 && others.length > 0)
    blocks.push(`# Scripts that are left out: ${others.join(', ')}\n`);
  return blocks;
}

function printBlock(
  type: string,
  { name, command, port }: PlainProcess,
  autostart?: boolean,
): string {
  const attributes = [['command', printString(command)]];
  if (port) attributes.push(['port', String(port)]);
  if (/\$\{?PS\b/.test(command)) attributes.push(['env', `{ PS = ${printString(`${name}.1`)} }`]);
  if (autostart) attributes.push(['autostart', 'true']);
  if (autostart === false)
    attributes.push(['autostart', `false # Remove this line, or run: jaffle up ${name}`]);
  const width = Math.max(...attributes.map(([key = '']) => key.length));
  const lines = attributes.map(([key = '', value]) => `  ${key.padEnd(width)} = ${value}\n`);
  return `${type} ${printString(name)} {\n${lines.join('')}}\n`;
}
