import { basename, dirname, join, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { attempt, type Diagnostic, type SourceFile } from '../../../shared/hcl/diagnostic.ts';
import { isExecutable, programsNamed } from '../../process/programs.ts';
import { ProjectFiles } from '../inputs/files.ts';

/** Where a draft is being made. */
export interface Site {
  /** The folder where the config goes. */
  directory: string;
  environment: NodeJS.ProcessEnv;
  /** The `$PORT` that the caller or the project's env files would give to every process. */
  sharedPort?: number;
  diagnostics: Diagnostic[];
}

/** A folder of the project, with the questions that a kind asks about it. */
export class Folder {
  /** The files of the whole project, by their paths from its top. */
  readonly files: ProjectFiles;

  constructor(
    readonly site: Site,
    /** The folder's path from the top of the project, which is itself `.`. */
    readonly path = '.',
  ) {
    this.files = new ProjectFiles(site.directory, site.diagnostics);
  }

  get isTop(): boolean {
    return this.path === '.';
  }

  get absolute(): string {
    return resolve(this.site.directory, this.path);
  }

  get name(): string {
    return basename(this.absolute);
  }

  /** The path of something in it, from the top of the project. */
  pathOf(name: string): string {
    return join(this.path, name);
  }

  at(name: string): Folder {
    return new Folder(this.site, this.pathOf(name).replace(/\/$/, ''));
  }

  /** This folder and those above it, up to the top of the project. */
  upToTop(): Folder[] {
    return this.isTop ? [this] : [this, ...new Folder(this.site, dirname(this.path)).upToTop()];
  }

  has(name: string): boolean {
    return this.files.has(this.pathOf(name));
  }

  read(name: string): SourceFile {
    return this.files.read(this.pathOf(name));
  }

  /** The text of a file that only gives a hint. It is empty if the file cannot be read. */
  peek(name: string): string {
    return (this.has(name) && attempt([], () => this.read(name).text)) || '';
  }

  /** The files that match, by their paths from this folder, in order. */
  glob(patterns: string[], ignored: string[] = []): string[] {
    return globSync(patterns, {
      cwd: this.absolute,
      ignore: ['**/node_modules/**', ...ignored],
      expandDirectories: false,
    }).sort();
  }

  /** The folders that match a workspace's patterns and have this file. A pattern with `!` excludes. */
  members(patterns: string[], file: string): Folder[] {
    const excluded = patterns.filter((each) => each.startsWith('!')).map((each) => each.slice(1));
    const included = patterns.filter((each) => !each.startsWith('!'));
    const inside = (pattern: string): string => join(pattern, file);
    return this.glob(included.map(inside), excluded.map(inside))
      .filter((path) => path !== file)
      .map((path) => this.at(dirname(path)));
  }

  canRun(program: string): boolean {
    const { PATH = '' } = this.site.environment;
    return programsNamed(program, this.absolute, PATH).some(isExecutable);
  }

  /** What to tell the user, if a program is missing. */
  needsProgram(program: string): string[] {
    return this.canRun(program) ? [] : [`Install ${program}, which is not on your PATH.`];
  }

  /** Asks the user to run a command in this folder. */
  askToRun(command: string, purpose: string): string {
    return `Run "${command}"${this.isTop ? '' : ` in ${this.path}`} to ${purpose}.`;
  }
}
