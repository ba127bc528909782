// Names encodings, and tells from the first bytes of a stream which one it is in.
import { isUtf8 } from 'node:buffer';

export const ENCODING_RULE =
  'Use a name from the WHATWG Encoding Standard, such as "windows-1252", "shift_jis" or "utf-16le".';

/** No more of a stream than this is looked at. */
export const SAMPLE_BYTES = 1024;

const [NUL, NEWLINE, RETURN] = [0x00, 0x0a, 0x0d];

/** UTF-32 comes first, because one of its marks begins with one of UTF-16's. */
const MARKS: [encoding: string, mark: Buffer][] = [
  ['utf-32', Buffer.of(0xff, 0xfe, 0, 0)],
  ['utf-32', Buffer.of(0, 0, 0xfe, 0xff)],
  ['utf-8', Buffer.of(0xef, 0xbb, 0xbf)],
  ['utf-16le', Buffer.of(0xff, 0xfe)],
  ['utf-16be', Buffer.of(0xfe, 0xff)],
];

/** Control characters that a program does not print on purpose. */
const ODD_CONTROL = /[\x00-\x06\x0e-\x1a\x1c-\x1f]/;
const NOT_A_CHARACTER = /[\p{Cn}\ufffd]/u;

export interface Detected {
  encoding: string;
  /** How many bytes its byte-order mark takes. */
  markLength: number;
}

/** The standard name of an encoding that can be decoded, or nothing. */
export function encodingNamed(name: string): string | undefined {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    return undefined;
  }
}

/**
 * A byte-order mark counts first, then what was `declared`, and then how the first line looks. It
 * gives nothing while more bytes could change the answer, so where they are split cannot change it.
 */
export function detectEncoding(
  start: Buffer,
  isAll: boolean,
  declared?: string,
): Detected | undefined {
  for (const [encoding, mark] of MARKS) {
    if (!mark.subarray(0, start.length).equals(start.subarray(0, mark.length))) continue;
    if (start.length >= mark.length) return { encoding, markLength: mark.length };
    if (!isAll) return undefined;
  }
  const encoding =
    declared ?? guess(start.subarray(0, SAMPLE_BYTES), isAll || start.length >= SAMPLE_BYTES);
  return encoding === undefined ? undefined : { encoding, markLength: 0 };
}

/** Tells UTF-16 from UTF-8 by the first line that is not blank. */
function guess(sample: Buffer, isAll: boolean): string | undefined {
  const first = sample.findIndex((byte) => byte !== NUL && byte !== NEWLINE && byte !== RETURN);
  const newline = first < 0 ? -1 : sample.indexOf(NEWLINE, first);
  if (newline >= 0 && isCleanUtf8(sample.subarray(0, newline))) return 'utf-8';
  // In UTF-16, the newline is one half of a pair of bytes.
  const end = newline < 0 ? Infinity : newline + 2 - (newline % 2);
  if (end > sample.length && !isAll) return undefined;
  const line = sample.subarray(0, Math.min(end, sample.length - (sample.length % 2)));
  return ['utf-16le', 'utf-16be'].find((encoding) => readsAs(encoding, line)) ?? 'utf-8';
}

function isCleanUtf8(bytes: Uint8Array): boolean {
  return isUtf8(bytes) && !ODD_CONTROL.test(Buffer.from(bytes).toString());
}

/**
 * Nearly any bytes are valid UTF-16, so it takes more: a fair share of Latin characters, or else a
 * whole line that one stray NUL in UTF-8 does not explain.
 */
function readsAs(encoding: string, line: Buffer): boolean {
  const text = new TextDecoder(encoding).decode(line, { stream: true });
  if (ODD_CONTROL.test(text)) return false;
  const latin = text.replace(/[^\x00-\xff]/g, '').length;
  if (latin >= 2 && latin >= text.length / 3) return true;
  if (!text.endsWith('\n') || NOT_A_CHARACTER.test(text)) return false;
  return !isCleanUtf8(line.filter((byte) => byte !== NUL));
}
