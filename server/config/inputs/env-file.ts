import { attempt, fail, type Diagnostic, type SourceFile } from '../../../shared/hcl/diagnostic.ts';
import { matchAt } from '../../../shared/regex/match-at.ts';

/**
 * The most warnings shown. A file that needs more is not an env file, and the first few make that
 * clear.
 */
const MAX_WARNINGS = 20;

const BLANK_OR_COMMENT = /[^\S\n]*(?:#.*)?(?:\n|$)/y;
const NAME = /[^\S\n]*(?:export[^\S\n]+)?([\w.-]+)(?:[^\S\n]*=|:(?=\s))[^\S\n]*/y;
const BARE_EXPORT = /[^\S\n]*export[^\S\n]+(\w+)/y;
/**
 * Matches `$NAME`, `${NAME}`, `${NAME:-default}` or an escaped `$`. A default may have references
 * in it, and those may have one more level of their own.
 */
const REFERENCE =
  /\\\$|\$\{(\w+)(?:(:?-)((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*))?\}|\$([A-Za-z]\w*)/g;

/** Some env files are meant to be run by a shell, or by direnv. */
const SHELL_CODE =
  /[^\S\n]*(?:source|\.|if|then|else|elif|fi|eval|set|unset|export|alias|case|esac|for|do|done|echo|cd|\[\[?|source_\w+|dotenv\w*|use|layout|PATH_add)(?=[\s;]|$)/y;

/** What a reference means, given what the file has set so far and the name that it is setting. */
export type LookUp = (
  name: string,
  inFile: string | undefined,
  setting: string,
) => string | undefined;

interface Written {
  value: string;
  quote?: string;
  end: number;
  /** A `#` with no space before it has ended the value. */
  isCut?: boolean;
}

/** Where dotenv, foreman and the shell disagree about a value: how it is read here, and the remedy. */
function doubtAbout({ value, quote, isCut }: Written): [string, string] | undefined {
  if (isCut)
    return [
      'ends at its #',
      'To keep the rest, put the value in quotes. For a comment, put a space before the #.',
    ];
  if (quote !== "'" && /(?<!\\)\$\(/.test(value))
    return [
      'has $(…), which is not run',
      'Use exec() in the config to run it. To keep it as text, use single quotes.',
    ];
  if (!quote && /^~(?:\/|$)/.test(value))
    return ['keeps its ~', 'Write ${HOME} for your home folder, or put the value in quotes.'];
  if (quote === '"' && value.includes('\\"'))
    return [
      'keeps the backslash of each \\"',
      'Put the value in single quotes, with no backslashes.',
    ];
  return undefined;
}

/**
 * Reads an env file as the dotenv package does, with references expanded. That package says nothing
 * about a line that it cannot read, which is why it is not used.
 */
export function parseEnvFile(
  file: SourceFile,
  lookUp: LookUp,
  diagnostics: Diagnostic[],
): Record<string, string> {
  const { text } = file;
  const values = new Map<string, string>();
  // A warning does not quote its line, which may hold a secret and be printed in CI.
  const warn = (start: number, title: string, remedy: string): void => {
    if (diagnostics.length >= MAX_WARNINGS) return;
    const line = text.slice(0, start).split('\n').length;
    diagnostics.push({ severity: 'warning', title: `${file.name}:${line}: ${title}`, remedy });
  };

  const expand = (value: string, setting: string, start: number): string =>
    value.replace(
      REFERENCE,
      (all, braced?: string, operator?: string, fallback = '', bare?: string) => {
        const name = braced ?? bare;
        if (!name) return '$';
        const found = lookUp(name, values.get(name), setting);
        if (braced)
          return (
            (operator === ':-' && found === '' ? undefined : found) ??
            expand(fallback, setting, start)
          );
        // A password may have a $ in it, so a bare name that is not set stays as it is.
        if (found === undefined && /^[A-Z][A-Z\d_]{2,}$/.test(name))
          warn(
            start,
            `${setting} keeps a $NAME that is not set`,
            'Set that variable first. To keep the text, use single quotes.',
          );
        return found ?? all;
      },
    );

  /** Reads the entry at `start`, and returns where the next one starts. */
  const readEntry = (start: number): number => {
    const range = { file, start, end: lineEnd(text, start) };
    const exported = matchAt(BARE_EXPORT, text, start);
    const name = matchAt(NAME, text, start);
    if (!name && exported?.[1] && values.has(exported[1])) return range.end + 1;
    if (!name && matchAt(SHELL_CODE, text, start)) {
      warn(
        start,
        'this line is shell code, and is not run',
        'Only NAME=value lines count. To read several files, use --env A,B.',
      );
      return range.end + 1;
    }
    if (!name?.[1]) fail('This line is not NAME=value', 'Correct it, or start it with #.', range);

    const written = readValue(file, start + name[0].length);
    const { value, quote, end } = written;
    if (value.includes('\0')) fail('This has a NUL character in it', 'Remove it.', range);
    const doubt = doubtAbout(written);
    if (doubt) warn(start, `${name[1]} ${doubt[0]}`, doubt[1]);
    const unescaped = quote === '"' ? value.replaceAll('\\n', '\n').replaceAll('\\r', '\r') : value;
    values.set(name[1], quote === "'" ? value : expand(unescaped, name[1], start));
    return end + 1;
  };

  for (let position = 0; position < text.length;) {
    const start = position;
    const isEmpty = matchAt(BLANK_OR_COMMENT, text, start);
    position =
      (!isEmpty && attempt(diagnostics, () => readEntry(start))) || lineEnd(text, start) + 1;
  }
  return Object.fromEntries(values);
}

function lineEnd(text: string, position: number): number {
  const end = text.indexOf('\n', position);
  return end < 0 ? text.length : end;
}

function readValue(file: SourceFile, start: number): Written {
  const { text } = file;
  const line = text.slice(start, lineEnd(text, start));
  const quote = /^["'`]/.exec(line)?.[0];
  const range = { file, start, end: start + 1 };
  if (/^[“„‘].*[”“’]\s*$/.test(line)) {
    fail(
      `Typographic quote ${line[0]} where a plain quote is needed`,
      'Replace the pair with ".',
      range,
    );
  }
  for (let close = start; quote && (close = text.indexOf(quote, close + 1)) >= 0;) {
    if (matchAt(BLANK_OR_COMMENT, text, close + 1)) {
      const isEscaped = text[close - 1] === '\\' && text.includes(quote, close + 1);
      // An escaped quote at the end of a line closes the value only if that is its first line.
      if (isEscaped && close > start + line.length) continue;
      return { value: text.slice(start + 1, close), quote, end: lineEnd(text, close) };
    }
    if (text[close - 1] !== '\\') break;
  }
  if (quote && !line.includes(quote, 1))
    fail('This quote is never closed', `End the value with ${quote}.`, range);

  const value = line.replace(/#.*/, '').trim();
  const end = start + line.length;
  const isWrapped = quote && value.length > 1 && value.endsWith(quote);
  if (isWrapped) return { value: value.slice(1, -1), quote, end };
  // `COLOR=#fff` is cut too, but not `EMPTY= # a comment`.
  const hash = line.indexOf('#');
  return { value, end, isCut: hash >= 0 && !/\s/.test(text.charAt(start + hash - 1)) };
}
