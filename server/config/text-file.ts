import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { resolve } from 'node:path';
import { codeOf, messageOf } from '../../shared/errors.ts';
import { fail, type SourceFile } from '../../shared/hcl/diagnostic.ts';
import { MAX_CONFIG_BYTES } from '../../shared/limits.ts';

const SAVE_AS_UTF8 = 'Save the file as UTF-8.';

/** The one way in for files that people write, however their editor saved them. */
export function readTextFile(directory: string, name: string): SourceFile {
  const bytes = readBounded(resolve(directory, name), name);
  const encoding = encodingOf(bytes, name);
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
  const file = { name, text };
  if (encoding === 'utf-8' && !isUtf8(bytes)) {
    const start = text.indexOf('\ufffd');
    fail(
      'This is not UTF-8; the file seems to use a legacy code page, such as Windows-1252',
      SAVE_AS_UTF8,
      { file, start, end: start + 1 },
    );
  }
  return file;
}

/** Reads no more than the limit, because a pipe or a device has no size to ask for. */
function readBounded(path: string, name: string): Buffer {
  const buffer = Buffer.allocUnsafe(MAX_CONFIG_BYTES + 1);
  let length = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    for (let read; (read = readSync(descriptor, buffer, length, buffer.length - length, null));) {
      length += read;
    }
  } catch (error) {
    if (codeOf(error) === 'ENOENT') fail(`There is no file ${name}`, `Looked for ${path}.`);
    if (codeOf(error) === 'EISDIR') fail(`${name} is a folder`, `Name a file, or use -C ${name}.`);
    fail(`Cannot read ${name}`, messageOf(error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (length > MAX_CONFIG_BYTES) {
    fail(`${name} is larger than ${MAX_CONFIG_BYTES >> 20} MB`, 'Check that it is the right file.');
  }
  return buffer.subarray(0, length);
}

/** Without a byte-order mark, UTF-16 shows in the zero byte of its first character. */
function encodingOf(bytes: Buffer, name: string): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const start = bytes.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') fail(`${name} is in UTF-32`, SAVE_AS_UTF8);
  if (/^(?:fffe|..00)/.test(start)) return 'utf-16le';
  return /^(?:feff|00)/.test(start) ? 'utf-16be' : 'utf-8';
}
