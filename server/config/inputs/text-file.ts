import { closeSync, openSync, readSync } from 'node:fs';
import { resolve } from 'node:path';
import { codeOf, messageOf } from '../../../shared/wording/errors.ts';
import { decodeText } from '../../../shared/hcl/decode-text.ts';
import { fail, type SourceFile } from '../../../shared/hcl/diagnostic.ts';
import { MAX_CONFIG_BYTES } from '../../../shared/limits.ts';

export function readTextFile(directory: string, name: string): SourceFile {
  return decodeText(name, readBounded(resolve(directory, name), name, MAX_CONFIG_BYTES));
}

/** Reads no more than the limit, because a pipe or a device has no size to ask for. */
export function readBounded(path: string, name: string, limit: number): Buffer {
  const buffer = Buffer.allocUnsafe(limit + 1);
  let length = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    for (let read; (read = readSync(descriptor, buffer, length, buffer.length - length, null));) {
      length += read;
    }
  } catch (error) {
    if (codeOf(error) === 'ENOENT') fail(`There is no file ${name}`, `Looked for ${path}.`);
    if (codeOf(error) === 'EISDIR')
      fail(`${name} is a folder`, 'Name a file. To work in a folder, use -C.');
    fail(`Cannot read ${name}`, messageOf(error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (length > limit) {
    fail(`${name} is larger than ${limit >> 20} MB`, 'Check that it is the right file.');
  }
  return Buffer.from(buffer.subarray(0, length));
}
