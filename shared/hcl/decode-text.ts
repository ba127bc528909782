import { fail, type SourceFile } from './diagnostic.ts';

const SAVE_AS_UTF8 = 'Save the file as UTF-8.';

/**
 * Detects a file's encoding. Without a byte-order mark, UTF-16 shows in the zero byte of the first
 * character.
 */
export function encodingOf(bytes: Uint8Array, name: string): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const start = [...bytes.subarray(0, 4)]
    .map((byte) => byte.toString(16).padStart(2, '0'))
    .join('');
  if (start === 'fffe0000' || start === '0000feff') fail(`${name} is in UTF-32`, SAVE_AS_UTF8);
  if (/^(?:fffe|..00)/.test(start)) return 'utf-16le';
  return /^(?:feff|00)/.test(start) ? 'utf-16be' : 'utf-8';
}

/** Decodes a file that a person has written, in UTF-8 or UTF-16 and with any line endings. */
export function decodeText(name: string, bytes: Uint8Array): SourceFile {
  const encoding = encodingOf(bytes, name);
  const decode = (fatal: boolean): SourceFile => ({
    name,
    text: new TextDecoder(encoding, { fatal }).decode(bytes).replace(/\r\n?/g, '\n'),
  });
  try {
    return decode(true);
  } catch {
    const file = decode(false);
    const start = file.text.indexOf('\ufffd');
    const title =
      'This is not UTF-8; the file seems to use a legacy code page, such as Windows-1252';
    fail(title, SAVE_AS_UTF8, { file, start, end: start + 1 });
  }
}
