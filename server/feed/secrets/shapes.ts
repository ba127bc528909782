// Finds secrets that nobody has declared, by how they look or by what stands before them.
// Each pattern starts only at the beginning of a word, so that a search takes linear time.
import type { Range } from './hide-ranges.ts';
import { isOrdinaryValue, isSecretName } from './variables.ts';

/** Credentials that their issuers mark with a prefix. Each prefix is also in `CLUES`. */
const MARKED_TOKENS = [
  /eyJ[\w-]{6,}\.[\w-]{2,}\.[\w.-]*/, // JSON Web Tokens
  /(?:AKIA|ASIA)[A-Z\d]{16,}/, // AWS
  /AIza[\w-]{30,}|GOCSPX-[\w-]{20,}|ya29\.[\w.-]{20,}/, // Google
  /gh[pousr]_\w{20,}|github_pat_\w{20,}|glpat-[\w.-]{16,}/, // GitHub and GitLab
  /[sr]k_(?:live|test)_\w{8,}|whsec_\w{16,}/, // Stripe
  /xox[a-z]-[\w-]{10,}|xapp-\d-[\w-]{10,}|hooks\.slack\.com\/services\/[\w/]+/, // Slack
  /sk-(?=[\w-]{0,60}[A-Z\d])[\w-]{20,}/, // OpenAI and Anthropic
  /(?:npm|hf|dop_v1|shpat|sbp)_[A-Za-z\d]{30,}/, // npm, Hugging Face, DigitalOcean, Shopify, Supabase
  /SG\.[\w-]{16,}\.[\w-]{16,}|hvs\.[\w-]{20,}|pypi-AgE[\w-]{30,}/, // SendGrid, Vault and PyPI
];

interface Shape {
  /** The secret is its last group, and the match ends with that. */
  pattern: RegExp;
  /** A further test, for what a pattern cannot say. */
  accepts?(match: RegExpExecArray): boolean;
}

/** The end of a name that may be a secret's. `isSecretName` then judges the whole name. */
const NAME_END =
  /(?:secret|token|passw(?:or)?d|passphrase|pass|pwd|key|key_base|credentials?|authorization|cookie|signature)/
    .source;

/** A bare "key" is usually that of a cache or a map, so it needs a word before it that says more. */
const TELLING_KEY =
  /(?:api|access|account|app|private|secret|master|signing|encryption)[_.-]?key$/i;

function isNamedSecret({ 1: value = '', index, input }: RegExpExecArray): boolean {
  const before = /[\w.-]*$/.exec(input.slice(Math.max(0, index - 40), index))?.[0];
  const name = `${before}${/^\w+/.exec(input.slice(index, index + 20))?.[0]}`;
  if (/key$/i.test(name) && !TELLING_KEY.test(name)) return false;
  return (isSecretName(name) || TELLING_KEY.test(name)) && !isOrdinaryValue(value);
}

/** Random text has digits or mixed case, which the word after "Bearer" in a sentence has not. */
const looksRandom = (text = ''): boolean => /\d|[a-z][A-Z]/.test(text) || text.length >= 20;

const SHAPES: Shape[] = [
  {
    // A token may follow an escape, such as \n in JSON or %20 in a URL.
    pattern: new RegExp(
      `(?<=^|[^\\w-]|\\\\[nrt]|%[\\dA-F]{2})(${MARKED_TOKENS.map(({ source }) => source).join('|')})`,
      'g',
    ),
  },
  // The password in a URL. It may have an @ of its own.
  { pattern: /:\/\/[^\s/:"'<>]{0,200}:([^\s/"'<>]{1,500})(?=@[\w[])/g },
  {
    pattern: /bearer(?: +|%20)([\w.~+/=|-]{6,})/gi,
    accepts: (match) => looksRandom(match[1]),
  },
  { pattern: /authorization[\\"':=> []{1,8}(?:basic|token|bearer) +([\w.~+/=|-]{4,})/gi },
  // Headers as HTTP writes them.
  { pattern: /(?:cookie: (?=[\w.-]{1,80}=)|x-[a-z-]{0,20}(?:key|token): )([^\n"\\]+)/gi },
  // NAME=value, as in an environment, logfmt or a query string.
  { pattern: new RegExp(`${NAME_END}=([^\\s"'&;,)\\\\]{1,4000})`, 'gi'), accepts: isNamedSecret },
  // A quoted value, as in JSON, in JSON inside JSON, or in a printed object.
  {
    pattern: new RegExp(
      `${NAME_END}\\\\?["']?(?:: ?\\[?|=| ?=> ?)\\\\?["']((?:[^\\n"'\\\\]|\\\\[^\\n"']){1,4000})`,
      'gi',
    ),
    accepts: isNamedSecret,
  },
  // A private key in one line, as JSON or an environment holds it.
  { pattern: /PRIVATE KEY(?: BLOCK)?----- ?((?:[\w+/=\\:, ]|-(?!-)){16,})/g },
  // A whole line of a key, for a reader who has not seen the line that opens it.
  {
    pattern: /$(?<=(?<![^\s"'])([A-Za-z\d+/]{64}|[A-Za-z\d+/]{70}))/gm,
    accepts: ({ 1: line = '' }) => /[A-Z]/.test(line) && /[g-z]/.test(line),
  },
];

/** Every shape has one of these. They are ASCII, and so can be looked for in bytes that have not been decoded. */
const CLUES = [
  /eyJ|A[KS]IA|AIza|GOCSPX|ya29|gh[pousr]_|github_|glpat|[sr]k[_-]|whsec|xox|xapp|hooks\.s|npm_|hf_|dop_v|shpat|sbp_|SG\.|hvs\.|pypi-/,
  /secret|token|pass|pwd|key|credential|authoriz|cookie|signature|bearer/i,
  /:\/\/[^\n/]*@/,
  // U+2028 ends a line too, and starts with this byte.
  /[\n\xe2](?<=[A-Za-z\d+/]{64}[^])/,
];

/**
 * A quick test of lines that each end in a newline. When it is false, `shapesIn` would find nothing
 * in them.
 */
export const mayHaveShapes = (bytes: string): boolean => CLUES.some((clue) => clue.test(bytes));

export const KEY_OPENING = '-----BEGIN PRIVATE KEY-----';

const OPENS_KEY = /-----BEGIN [A-Z ]{0,30}PRIVATE KEY(?: BLOCK)?-----[ \t]*$/gm;

/** The next line of a key: Base64 after whatever the logger puts first, or a header of the key's. */
const KEY_LINE =
  /\n(?:.*?(?<![A-Za-z\d+/=])([A-Za-z\d+/]+={0,2})[ \t]*|.*?Proc-Type: .*|[ \t]*)$/my;

/** The lines that follow the opening of a private key, and whether the text ends before the key does. */
export function privateKeysIn(text: string): { ranges: Range[]; isOpen: boolean } {
  const ranges: Range[] = [];
  let end = -1;
  for (const opening of text.matchAll(OPENS_KEY)) {
    end = KEY_LINE.lastIndex = opening.index + opening[0].length;
    for (let line; (line = KEY_LINE.exec(text));) {
      end = KEY_LINE.lastIndex;
      const start = line.index + line[0].trimEnd().length - (line[1]?.length ?? 0);
      if (line[1]) ranges.push([start, start + line[1].length]);
    }
  }
  return { ranges, isOpen: end === text.length };
}

/** Where a text of any number of lines has secrets. No range spans two lines. */
export function shapesIn(text: string): Range[] {
  const { ranges } = privateKeysIn(text);
  for (const { pattern, accepts } of SHAPES) {
    for (const match of text.matchAll(pattern)) {
      const end = match.index + match[0].length;
      if (accepts?.(match) ?? true) ranges.push([end - (match[1]?.length ?? 0), end]);
    }
  }
  return ranges;
}
