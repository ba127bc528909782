import { attempt, fail, type Diagnostic, type SourceFile } from '../../shared/hcl/diagnostic.ts';
import { matchAt } from '../../shared/match-at.ts';

const BLANK_OR_COMMENT = /[^\S\n]*(?:#.*)?(?:\n|$)/y;
const NAME = /[^\S\n]*(?:export[^\S\n]+)?([\w.-]+)(?:[^\S\n]*=|:(?=\s))[^\S\n]*/y;
const BARE_EXPORT = /[^\S\n]*export[^\S\n]+(\w+)/y;
/** A default may have references in it, and those may have one more level of their own. */
const REFERENCE = /\\\$|\$\{(\w+)(?:(:?-)((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*))?\}/g;

/**
 * Reads an env file as the dotenv package does, with `${NAME}` expanded. That package skips a line
 * that it cannot read, which is why it is not used: here each one is an error.
 */
export function parseEnvFile(
  file: SourceFile,
  /** What a reference means, given what the file has set so far. */
  lookUp: (name: string, inFile: string | undefined) => string | undefined,
  diagnostics: Diagnostic[],
): Record<string, string> {
  const { text } = file;
  const values = new Map<string, string>();
  const expand = (value: string): string =>
    value.replace(REFERENCE, (_, name?: string, operator?: string, fallback = '') => {
      if (!name) return '$';
      const found = lookUp(name, values.get(name));
      return (operator === ':-' && found === '' ? undefined : found) ?? expand(fallback);
    });

  /** Gives where the next one starts. */
  const readEntry = (start: number): number => {
    const range = { file, start, end: lineEnd(text, start) };
    const exported = matchAt(BARE_EXPORT, text, start);
    const name = matchAt(NAME, text, start);
    if (!name && exported?.[1] && values.has(exported[1])) return range.end + 1;
    if (!name?.[1]) fail('This line is not NAME=value', 'Correct it, or start it with #.', range);

    const { value, quote, end } = readValue(file, start + name[0].length);
    if (value.includes('\0')) fail('This has a NUL character in it', 'Remove it.', range);
    const unescaped = quote === '"' ? value.replaceAll('\\n', '\n').replaceAll('\\r', '\r') : value;
    values.set(name[1], quote === "'" ? value : expand(unescaped));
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

function readValue(
  file: SourceFile,
  start: number,
): { value: string; quote?: string; end: number } {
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
  return isWrapped ? { value: value.slice(1, -1), quote, end } : { value, end };
}
