// Filters that are made by pointing, with their regexes written for the reader.
import { escapeRegex } from '../regex/escape.ts';
import type { WrittenFilter } from './written-filter.ts';

const MAX_NAME_LENGTH = 40;

function named(verb: string, subject: string, source?: string): WrittenFilter {
  const letters = [...subject.trim().replace(/\s+/g, ' ')];
  const short =
    letters.length > MAX_NAME_LENGTH
      ? `${letters.slice(0, MAX_NAME_LENGTH).join('')}…`
      : letters.join('');
  return {
    name: `${verb} ${short}`,
    enabled: true,
    sources: source ? [source] : undefined,
    suppress: [],
    replace: [],
  };
}

export function hiding(subject: string, regex: string, source?: string): WrittenFilter {
  return { ...named('Hide', subject, source), suppress: [regex] };
}

export function highlighting(subject: string, regex: string, source?: string): WrittenFilter {
  const to = "${bg('yellow')}${fg('black')}\\0${reset()}";
  return { ...named('Highlight', subject, source), replace: [{ from: regex, to }] };
}

/** A record shows `"key":"value"` as `key=value`, and its fields apart, so a selection has to allow for both. */
export function regexForSelection(text: string, inRecord: boolean): string {
  if (!inRecord) return escapeRegex(text);
  return escapeRegex(text)
    .replace(/ (?=[\w\\.@-]+=)/g, '.*')
    .replace(/=/g, '"?[=:] ?"?');
}

/** Where a value is within a line's data: keys, and the indexes of lists. */
export type DataPath = (string | number)[];

const IDENTIFIER = /^[A-Za-z_]\w*$/;

export function jqPath(path: DataPath): string {
  const steps = path.map((step) =>
    typeof step === 'number'
      ? `[${step}]`
      : `.${IDENTIFIER.test(step) ? step : JSON.stringify(step)}`,
  );
  return steps.join('').replace(/^(?!\.)/, '.');
}

/** Cuts a line's data down to some fields. `from` has the text before the data as group 1, and the data as group 2. */
export function pickingFields(from: string, paths: DataPath[], source: string): WrittenFilter {
  const lastKey = (path: DataPath): string =>
    String(path.findLast((step) => typeof step === 'string') ?? path.join('.'));
  const keys = paths.map((path) =>
    paths.filter((other) => lastKey(other) === lastKey(path)).length > 1
      ? path.join('.')
      : lastKey(path),
  );
  const members = paths.map((path, index) => {
    const key = keys[index] ?? '';
    const written = IDENTIFIER.test(key) ? key : JSON.stringify(key);
    return path.length === 1 && path[0] === key ? written : `${written}: ${jqPath(path)}`;
  });
  const query = `{${members.join(', ')}}`.replace(/['\\]/g, '\\$&');
  return {
    ...named('Only', keys.join(', '), source),
    replace: [{ from, to: `\\1\${jqf('${query}', '\\2')}` }],
  };
}
