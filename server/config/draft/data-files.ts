// Reads the JSON, YAML and TOML files of other tools, and says where one is broken.
import { parse as parseToml, TomlError } from 'smol-toml';
import { parseDocument } from 'yaml';
import * as z from 'zod/mini';
import { messageOf } from '../../../shared/wording/errors.ts';
import { fail, type SourceFile, type SourceRange } from '../../../shared/hcl/diagnostic.ts';

const REMEDY = 'Mend the file, and try again.';

function failToParse(file: SourceFile, format: string, cause: string, at?: number): never {
  const range: SourceRange | undefined =
    at === undefined ? undefined : { file, start: at, end: Math.min(at + 1, file.text.length) };
  fail(`${file.name} is not valid ${format}: ${cause}`, REMEDY, range);
}

export function readJson<T>(file: SourceFile, shape: z.ZodMiniType<T>): T {
  let value: unknown;
  try {
    value = JSON.parse(file.text);
  } catch (error) {
    const [cause = '', position] = messageOf(error).split(/(?: in JSON)? at position /);
    failToParse(
      file,
      'JSON',
      cause.replace(/\s+/g, ' '),
      position ? parseInt(position) : undefined,
    );
  }
  return checked(file, shape, value);
}

export function readYaml<T>(file: SourceFile, shape: z.ZodMiniType<T>): T {
  const document = parseDocument(file.text, { merge: true, prettyErrors: false });
  const [error] = document.errors;
  if (error) failToParse(file, 'YAML', error.message, error.pos[0]);
  let value: unknown;
  try {
    value = document.toJS() ?? {};
  } catch (error) {
    // An alias that leads nowhere is found only now.
    failToParse(file, 'YAML', messageOf(error));
  }
  return checked(file, shape, value);
}

export function readToml<T>(file: SourceFile, shape: z.ZodMiniType<T>): T {
  let value: unknown;
  try {
    value = parseToml(file.text, { integersAsBigInt: 'asNeeded' });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const before = file.text.split('\n').slice(0, error.line - 1);
    const at = before.reduce((sum, { length }) => sum + length + 1, error.column - 1);
    failToParse(file, 'TOML', error.message.replace(/^Invalid TOML document: |\n[^]*/g, ''), at);
  }
  return checked(file, shape, value);
}

const TYPE_NAMES: Record<string, string> = {
  array: 'a list',
  record: 'an object',
  object: 'an object',
  string: 'a string',
};

function checked<T>(file: SourceFile, shape: z.ZodMiniType<T>, value: unknown): T {
  const result = z.safeParse(shape, value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const subject = issue?.path.length ? `"${issue.path.join('.')}" in ${file.name}` : file.name;
  const expected = issue?.code === 'invalid_type' && TYPE_NAMES[issue.expected];
  fail(`${subject} ${expected ? `must be ${expected}` : 'is not in its usual form'}`, REMEDY);
}
