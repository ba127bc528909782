import { readdirSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { Entry, Expression } from '../../../shared/hcl/ast.ts';
import { attempt, fail, type Diagnostic, type SourceFile } from '../../../shared/hcl/diagnostic.ts';
import { parseFile } from '../../../shared/hcl/parse.ts';
import { parseEnvFile } from './env-file.ts';
import { foldersAbove } from './folders-above.ts';
import { inFormation, type Foreman } from './foreman.ts';
import { bodyOf, isProcfile, parseProcfile } from './procfile.ts';
import { MAX_TEXT_LENGTH } from '../../../shared/limits.ts';
import { readBounded, readTextFile } from './text-file.ts';

const AUTOMATIC_VARIABLES = /\.auto\.vars\.(?:hcl|json)$/;
const VARIABLE_FILE = /\.(?:tfvars(?:\.json)?|auto\.vars\.(?:hcl|json))$/;
export const PROCFILES = ['Procfile.dev', 'Procfile'];
const DEFAULT_FILES = ['jaffle.hcl', 'jaffle.json', ...PROCFILES];
export const LOCAL_FILE = 'jaffle.local.hcl';

/** A project's files, as one load sees them. */
export class ProjectFiles {
  /** Every path that has been read or looked for. A change to any of them calls for a new load. */
  readonly consulted = new Set<string>();
  /** What each source that comes from a Procfile is given, by its name. */
  readonly fromProcfiles = new Map<string, { port: number; ps: string }>();
  private readonly envFilesRead = new Set<string>();
  private readonly bodies = new Map<string, Expression | undefined>();
  private readonly contents = new Map<string, Buffer>();

  constructor(
    private readonly directory: string,
    private readonly diagnostics: Diagnostic[] = [],
  ) {}

  /** A folder does not count: a virtualenv is often named `.env`. */
  has(name: string): boolean {
    try {
      return !statSync(this.consult(name)).isDirectory();
    } catch {
      return false;
    }
  }

  read(name: string): SourceFile {
    this.consult(name);
    return readTextFile(this.directory, name);
  }

  bytes(path: string): Buffer {
    const bytes =
      this.contents.get(path) ??
      readBounded(this.consult(path), this.nameOf(path), MAX_TEXT_LENGTH);
    this.contents.set(path, bytes);
    return bytes;
  }

  /** How messages name a path. */
  nameOf(path: string): string {
    const name = relative(this.directory, resolve(this.directory, path));
    return name.startsWith('../../') ? path : name || '.';
  }

  defaultFile(folder = ''): string | undefined {
    return DEFAULT_FILES.map((name) => join(folder, name)).find((name) => this.has(name));
  }

  /** The variable files that are read without being named, weakest first. */
  automaticVariableFiles(): string[] {
    return readdirSync(this.directory)
      .filter((name) => AUTOMATIC_VARIABLES.test(name) && this.has(name))
      .sort();
  }

  /** The files to merge, in order: those named or else the default one, then the personal one. */
  choose(named: string[]): string[] {
    const variables = named.find((name) => VARIABLE_FILE.test(name));
    if (variables)
      fail(
        `${variables} is a variable file, and not a config`,
        `Name it with: --var-file ${variables}`,
      );
    const first = named.length > 0 ? named : [this.defaultFile() ?? this.failWithoutConfig()];
    if (!this.has(LOCAL_FILE)) return first;
    const local = this.consult(LOCAL_FILE);
    return [...first.filter((name) => this.consult(name) !== local), LOCAL_FILE];
  }

  /** For a project that is only commands: the personal file's rules, and none of its sources. */
  localRules(): Expression[] {
    const body = this.has(LOCAL_FILE) ? this.parse(LOCAL_FILE, {}) : undefined;
    if (body?.kind !== 'map') return [];
    const isSource = ({ key }: Entry): boolean =>
      key.kind === 'literal' && /^(?:process|job|tail|kernel|app|module)$/.test(String(key.value));
    return [{ ...body, entries: body.entries.filter((entry) => !isSource(entry)) }];
  }

  /** The body of a config or a Procfile, if it can be read and parsed. */
  parse(
    name: string,
    environment: NodeJS.ProcessEnv,
    foreman: Foreman = {},
  ): Expression | undefined {
    if (!this.bodies.has(name)) this.bodies.set(name, this.parseAfresh(name, environment, foreman));
    return this.bodies.get(name);
  }

  private parseAfresh(
    name: string,
    environment: NodeJS.ProcessEnv,
    foreman: Foreman,
  ): Expression | undefined {
    const file = attempt(this.diagnostics, () => this.read(name));
    if (!file) return undefined;
    if (isProcfile(name) || name === foreman.procfile) {
      const processes = inFormation(
        parseProcfile(file, foreman.firstPort ?? Number(environment.PORT), this.diagnostics),
        foreman,
        this.diagnostics,
      );
      for (const { name, port = 0, copies = 1 } of processes) {
        if (copies <= 1) this.fromProcfiles.set(name, { port, ps: `${name}.1` });
        else
          for (let copy = 1; copy <= copies; copy++)
            this.fromProcfiles.set(`${name}.${copy}`, {
              port: port + copy - 1,
              ps: `${name}.${copy}`,
            });
      }
      return bodyOf(processes);
    }
    const parsed = parseFile(file);
    if ('body' in parsed) return parsed.body;
    this.diagnostics.push(...parsed.diagnostics);
    return undefined;
  }

  /** Returns `base` with the variables of an env file laid over it. */
  withEnvFile(base: NodeJS.ProcessEnv, name: string): NodeJS.ProcessEnv {
    // However many sources share a file, its errors are reported once.
    const diagnostics = this.envFilesRead.has(this.consult(name)) ? [] : this.diagnostics;
    const values = parseEnvFile(
      this.read(name),
      (key, own) => own ?? variableIn(base, key),
      diagnostics,
    );
    this.envFilesRead.add(this.consult(name));
    return { ...base, ...values };
  }

  consult(name: string): string {
    const path = resolve(this.directory, name);
    this.consulted.add(path);
    return path;
  }

  private failWithoutConfig(): never {
    const above = projectAbove(this.directory);
    fail(
      describeMissingConfig(this.directory),
      above
        ? `There is one in ${above}. Run this there, or add: -C ${relative(this.directory, above)}`
        : 'Run "jaffle init" to write one, or do without: jaffle -c "npm run dev"',
    );
  }
}

export const describeMissingConfig = (directory: string): string =>
  `There is no jaffle.hcl or Procfile in ${directory}`;

/** The nearest folder above this one that has a config. */
export function projectAbove(directory: string): string | undefined {
  return foldersAbove(directory).find((folder) => new ProjectFiles(folder).defaultFile());
}

/** Whether a new file of this name in the project's folder changes its config. */
export const isAutomaticVariableFile = (name: string): boolean => AUTOMATIC_VARIABLES.test(name);

export function variableIn(environment: NodeJS.ProcessEnv, name: string): string | undefined {
  return Object.hasOwn(environment, name) ? environment[name] : undefined;
}
