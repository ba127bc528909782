import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Expression } from '../../shared/hcl/ast.ts';
import { attempt, fail, type Diagnostic } from '../../shared/hcl/diagnostic.ts';
import { parseFile } from '../../shared/hcl/parse.ts';
import { readTextFile } from './text-file.ts';

const DEFAULT_FILES = ['jaffle.hcl', 'jaffle.json'];
const LOCAL_FILE = 'jaffle.local.hcl';

export function defaultFile(directory: string): string | undefined {
  return DEFAULT_FILES.find((name) => existsSync(resolve(directory, name)));
}

/** The files to merge, in order: those named or else the default one, then the personal one. */
export function chooseFiles(directory: string, named: string[]): string[] {
  const first = named.length > 0 ? named : [defaultFile(directory) ?? failWithoutConfig(directory)];
  const local = resolve(directory, LOCAL_FILE);
  if (!existsSync(local)) return first;
  return [...first.filter((name) => resolve(directory, name) !== local), LOCAL_FILE];
}

function failWithoutConfig(directory: string): never {
  fail(
    `There is no jaffle.hcl in ${directory}`,
    'Write one, such as: process "web" { command = "npm run dev" }',
  );
}

/** The body of each file that can be read and parsed. */
export function parseFiles(
  directory: string,
  names: string[],
  diagnostics: Diagnostic[],
): Expression[] {
  return names.flatMap((name) => {
    const parsed = attempt(diagnostics, () => parseFile(readTextFile(directory, name)));
    if (parsed && 'body' in parsed) return [parsed.body];
    diagnostics.push(...(parsed?.diagnostics ?? []));
    return [];
  });
}
