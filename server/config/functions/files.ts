import { existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import type { TimeLimit } from '../../../shared/hcl/budget.ts';
import { encodingOf } from '../../../shared/hcl/decode-text.ts';
import { fail, failOnLimit } from '../../../shared/hcl/diagnostic.ts';
import {
  define,
  text,
  type FunctionDefinition,
  type Parameter,
} from '../../../shared/hcl/functions/definition.ts';
import { toSystemText } from '../../../shared/hcl/shapes/scalars.ts';
import { toSet } from '../../../shared/hcl/unify.ts';
import { compareText } from '../../../shared/hcl/values.ts';
import type { ProjectFiles } from '../inputs/files.ts';
import { lazyModule } from './lazy-module.ts';

const globber = lazyModule<typeof import('tinyglobby')>('tinyglobby');

/** The longest path that any system takes. A longer "path" is a file's text, given by mistake. */
const MAX_PATH_LENGTH = 4096;

const expandHome = (path: string): string => path.replace(/^~(?=\/|$)/, homedir);

/** The files that a module's functions read. A change to one of them reloads the config. */
export class Disk {
  /** An absolute path, from one that starts at the module's folder or at `~`. */
  readonly path: Parameter<string> = {
    name: 'path',
    convert: (value) => {
      const path = toSystemText(value);
      if (path.length > MAX_PATH_LENGTH)
        failOnLimit(
          `This path has more than ${MAX_PATH_LENGTH} characters`,
          'Give the name of a file, and not its text.',
        );
      return resolve(this.directory, expandHome(path));
    },
  };

  constructor(
    readonly directory: string,
    readonly files: ProjectFiles,
  ) {}
}

function search(timeLimit: TimeLimit, pattern: string, cwd: string, onlyFiles: boolean): string[] {
  if (pattern === '') fail('The pattern is empty', 'Write it like "*.json" or "**/*.sql".');
  const options = {
    cwd,
    onlyFiles,
    dot: true,
    expandDirectories: false,
    absolute: pattern.startsWith('/'),
  };
  const { globSync } = globber();
  return timeLimit
    .interruptibly(() => globSync(pattern, options))
    .map((name) => name.replace(/(?<=.)\/$/, ''))
    .sort(compareText);
}

function decodeFile(bytes: Buffer, path: string): string {
  try {
    return new TextDecoder(encodingOf(bytes, path), { fatal: true }).decode(bytes);
  } catch {
    fail(
      `${path} is not text in UTF-8 or UTF-16`,
      'Save it as UTF-8, or read it with filebase64().',
    );
  }
}

export function fileFunctions(
  { path, directory, files }: Disk,
  timeLimit: TimeLimit,
): FunctionDefinition[] {
  const found = new Map<string, string[]>();
  const find = (...question: [pattern: string, cwd: string, onlyFiles: boolean]): string[] => {
    const key = question.join('\0');
    const names = found.get(key) ?? search(timeLimit, ...question);
    found.set(key, names);
    return names;
  };
  const pattern = { name: 'pattern', convert: toSystemText };
  return [
    define('abspath', 'The absolute form of a path.', [path], (absolute) => absolute),
    define('exist', 'Whether a file or a folder is there.', [path], (absolute) =>
      existsSync(files.consult(absolute)),
    ),
    define('file', "A file's text.", [path], (absolute) =>
      decodeFile(files.bytes(absolute), absolute),
    ),
    define('filebase64', "A file's bytes, as Base64.", [path], (absolute) =>
      files.bytes(absolute).toString('base64'),
    ),
    define('fileexists', 'Whether a file is there.', [path], (absolute) => {
      if (!existsSync(files.consult(absolute))) return false;
      return (
        statSync(absolute).isFile() ||
        fail(`${absolute} is not a file`, 'For a folder, use exist().')
      );
    }),
    define(
      'fileset',
      'The files in a folder that match a glob, relative to it.',
      [path, pattern],
      (folder, glob) => toSet(find(glob, folder, true)),
    ),
    define('glob', 'The files and folders that match.', [pattern], (glob) =>
      find(glob, directory, false),
    ),
    define('pathexpand', 'Replaces a leading `~` by the home folder.', [text('path')], expandHome),
  ];
}
