import { decodeJson, encodeJson } from '../json.ts';
import { checkTextLength, mismatch } from '../values.ts';
import { anyValue, define, text } from './definition.ts';

const string = text('string');

/**
 * Changes a text piece by piece. Replacing millions of matches in one call takes seconds, and
 * cannot be interrupted.
 */
const inPieces = (value: string, change: (piece: string) => string): string =>
  value.replace(/[^]{1,4096}/gu, change);

export function escapeForUrl(value: string): string {
  return inPieces(value.toWellFormed(), (piece) =>
    encodeURIComponent(piece)
      .replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
      .replaceAll('%20', '+'),
  );
}

export function fromBase64(encoded: string): Uint8Array {
  let binary: string;
  try {
    binary = atob(encoded);
  } catch {
    mismatch('Base64', encoded, 'Base64 has only letters, digits, + and /, and = at its end.');
  }
  return new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
}

export function fromUtf8(bytes: Uint8Array, encoded: string): string {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    mismatch('encoded UTF-8 text', encoded, 'A string cannot hold binary data. Keep it encoded.');
  }
}

function toBase64(value: string): string {
  const bytes = new TextEncoder().encode(value);
  checkTextLength((bytes.length * 4) / 3);
  let binary = '';
  for (let start = 0; start < bytes.length; start += 8192) {
    binary += String.fromCharCode(...bytes.subarray(start, start + 8192));
  }
  return btoa(binary);
}

export const ENCODING_FUNCTIONS = [
  define('base64decode', 'Decodes Base64 to text.', [string], (value) =>
    fromUtf8(fromBase64(value), value),
  ),
  define('base64encode', 'Encodes text as Base64.', [string], toBase64),
  define(
    'jsondecode',
    'Reads JSON. A whole number too large to hold becomes a string.',
    [string],
    decodeJson,
  ),
  define('jsonencode', 'Writes compact JSON, with sorted keys.', [anyValue('value')], (value) =>
    encodeJson(value).replace(
      /[<>&\u2028\u2029]/g,
      (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
    ),
  ),
  define('urldecode', 'Undoes `urlencode`.', [string], (value) => {
    try {
      return decodeURIComponent(inPieces(value, (piece) => piece.replaceAll('+', ' ')));
    } catch {
      mismatch('URL-encoded text', value, 'Each % is followed by two hex digits of UTF-8.');
    }
  }),
  define('urlencode', "Escapes text for a URL's query.", [string], escapeForUrl),
];
