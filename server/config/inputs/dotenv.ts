// The env files of the whole project: which they are, and how they meet the caller's environment.
import { join, relative } from 'node:path';
import type { Expression } from '../../../shared/hcl/ast.ts';
import { attempt, fail, isError, type Diagnostic } from '../../../shared/hcl/diagnostic.ts';
import { formatLocation } from '../../../shared/hcl/format-diagnostic.ts';
import { parseEnvFile, type LookUp } from './env-file.ts';
import { variableIn, type ProjectFiles } from './files.ts';

/** Frameworks such as Vite, Next and Rails read these by themselves, weakest first. */
export const USUAL_ENV_FILES = ['.env', '.env.local', '.env.development', '.env.development.local'];

const DEFAULT_FILES = ['.env', '.env.local'];

/** The files that the config's `dotenv` names. It is read before any expression can be evaluated. */
export function dotenvIn(bodies: Expression[]): string[] | undefined {
  const written = bodies
    .flatMap((body) => (body.kind === 'map' ? body.entries : []))
    .findLast(({ key }) => key.kind === 'literal' && key.value === 'dotenv')?.value;
  if (!written) return undefined;
  if (written.kind === 'literal' && typeof (written.value ?? true) === 'boolean')
    return written.value === false ? [] : undefined;
  return (written.kind === 'list' ? written.items : [written]).map((item) =>
    item.kind === 'literal' && typeof item.value === 'string'
      ? item.value
      : fail(
          '"dotenv" must be false, or file names that are written out',
          'Expressions can read the environment, so they cannot choose it. Write dotenv = [".env.test"], or use --env FILE.',
          item.range,
        ),
  );
}

/** The project's environment: the caller's, over the env files. */
export class Dotenv {
  readonly environment: NodeJS.ProcessEnv;
  /** The variables that only an env file has set. */
  private readonly own: Record<string, string>;
  private readonly isDefault: boolean;

  /** Without `named`, it reads the default files. `isLenient` skips a bad line of `.env` too. */
  constructor(
    private readonly files: ProjectFiles,
    caller: NodeJS.ProcessEnv,
    private readonly diagnostics: Diagnostic[],
    { named, isLenient = false }: { named?: string[]; isLenient?: boolean } = {},
  ) {
    this.isDefault = named === undefined;
    const values: Record<string, string> = {};
    // `PATH=./tools:${PATH}` builds on the caller's value, and so it is meant to replace that.
    const extended = new Set<string>();
    const lookUp: LookUp = (name, inFile = variableIn(values, name), setting) => {
      const found = extended.has(name) ? inFile : (variableIn(caller, name) ?? inFile);
      if (name === setting) extended.add(name);
      return found;
    };
    for (const name of named ?? DEFAULT_FILES.filter((each) => files.has(each))) {
      const found: Diagnostic[] = [];
      Object.assign(
        values,
        attempt(found, () => parseEnvFile(files.read(name), lookUp, found)),
      );
      const isUnasked = !named && (isLenient || name !== '.env');
      diagnostics.push(...(isUnasked ? found.map(asWarning) : found));
    }

    const entries = Object.entries(values);
    const isOwn = ([name]: [string, string]): boolean =>
      extended.has(name) || variableIn(caller, name) === undefined;
    this.own = Object.fromEntries(entries.filter(isOwn));
    this.environment = { ...caller, ...this.own };
    const outranked = entries.flatMap(([name, value]) =>
      this.environment[name] === value ? [] : name,
    );
    if (outranked.length > 0)
      diagnostics.push({
        severity: 'warning',
        title: `Your environment sets ${outranked.join(', ')}, so the env file's value is not used`,
        remedy: 'To use the file\'s, unset yours, or name the file in a process\'s "env_file".',
      });
  }

  /**
   * What has to change for a program that runs in a folder. It may read env files there, and will then
   * take what we have set for the user's own choice. So its `.env.local` wins, and other clashes are reported.
   */
  overridesIn(folder: string, project: string, setByConfig: string[]): Record<string, string> {
    const overrides: Record<string, string> = {};
    const names = Object.keys(this.own).filter((name) => !setByConfig.includes(name));
    if (!this.isDefault || names.length === 0) return overrides;
    const within = relative(project, folder);
    const [local, ...others] = [...new Set(['.env.local', ...USUAL_ENV_FILES])]
      .map((name) => join(within, name))
      .map((path) => ({ path, values: DEFAULT_FILES.includes(path) ? {} : this.peek(path) }));
    for (const name of names) {
      const value = variableIn(local?.values ?? {}, name);
      if (value !== undefined) overrides[name] = value;
    }
    for (const { path, values } of others) {
      const hidden = names.filter(
        (name) =>
          !(name in overrides) && (variableIn(values, name) ?? this.own[name]) !== this.own[name],
      );
      if (hidden.length === 0) continue;
      this.diagnostics.push({
        severity: 'warning',
        title: `The project's env file sets ${hidden.join(', ')}, which hides the value in ${path}`,
        remedy: `To leave it to the program, set env = { ${hidden[0]} = null } in its block, or dotenv = false at the top of the config.`,
      });
    }
    return overrides;
  }

  /**
   * Reads an env file that the program loads itself. Its faults are not ours to report, so they are
   * ignored.
   */
  private peek(path: string): Record<string, string> {
    const lookUp: LookUp = (name, inFile) => inFile ?? variableIn(this.environment, name);
    return (
      (this.files.has(path) &&
        attempt([], () => parseEnvFile(this.files.read(path), lookUp, []))) ||
      {}
    );
  }
}

function asWarning(diagnostic: Diagnostic): Diagnostic {
  if (!isError(diagnostic)) return diagnostic;
  const { range, title, remedy } = diagnostic;
  const place = range ? `${formatLocation(range)}: ` : '';
  return { severity: 'warning', title: `${place}${title}. It is skipped`, remedy };
}
