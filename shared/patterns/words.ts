// Picks out the words of a message: what is left without its addresses, paths, amounts and other values.
import { HOLE } from './shape.ts';
import { isConstant, isOutcome, isUnit } from './vocabulary.ts';

export interface Word {
  text: string;
  /** Where it starts in the shape. */
  start: number;
}

/** Only this many words of a message decide its pattern. */
export const MAX_WORDS = 32;

const PART = String.raw`[\p{L}\p{N}_$\x01-\x03]`;

const TOKEN = new RegExp(
  [
    // A field's quoted value, unless it has the reason for an error.
    String.raw`(?<!err|error|reason|msg)(?:=|(?<!error|err)": ?)"[^"]*"`,
    // A name in quotes, but not a key of JSON.
    String.raw`(?<=[ (\[,])(?:'[^' ]+'|"[^" ]+"|\x60[^\x60 ]+\x60)(?!:)`,
    // A URL or an absolute path.
    String.raw`(?:\b[a-z]{2,12}:\/\/|\b[A-Za-z]:\\|(?<!${PART})[.~]*\/)[^\s,;"')\]]*`,
    String.raw`(${PART}+(?:(?:[-.@/\\'+#~]+|::)${PART}+)*)`,
  ].join('|'),
  'gu',
);

/** An email address, a relative path, a host, a package or a file. */
const NAME =
  /[@\\]|\/.*[/.]|^(?:com|org|net|io)\.|\.(?:com|org|net|io|edu|gov|dev|local|internal|test|[a-z]{2}|[cm]js|[jt]sx|json|html|css|svelte|vue|java|jar|txt|csv|log|xml|ya?ml|conf|pdf|png|jpg|svg|exe|dll)$/;

const QUOTED_WORD = /["'](\w+)["']$/;
const EXCEPTION = /^[\w.]*(?:Error|Exception)\b/;

function isValue(text: string, shape: string, start: number): boolean {
  if (HOLE.test(text) || isConstant(text)) return true;
  if (NAME.test(text)) return !/(?:Error|Exception)$/.test(text);
  if (shape[start - 1] === '=') return !isOutcome(text) && !/^\d/.test(text);
  return shape[start - 1] === ' ' && HOLE.test(shape[start - 2] ?? '') && isUnit(text);
}

export function wordsOf(shape: string): Word[] {
  const words: Word[] = [];
  TOKEN.lastIndex = 0;
  for (let found; words.length < MAX_WORDS && (found = TOKEN.exec(shape));) {
    const { 0: token, 1: text, index: start } = found;
    if (text) {
      if (!isValue(text, shape, start)) words.push({ text, start });
      continue;
    }
    // An outcome counts although it is in quotes, and so does the name that an exception is about.
    const quoted = QUOTED_WORD.exec(token)?.[1];
    if (quoted && (isOutcome(quoted) || EXCEPTION.test(shape)))
      words.push({ text: quoted, start: start + token.length - 1 - quoted.length });
  }
  return words;
}
