// Filters that the page makes from a click or a selection. They use the search language wherever
// that fits.
import { negated } from '../query/print.ts';
import { escapeRegex } from '../regex/escape.ts';
import { shortName } from '../rules/names.ts';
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

/** Hides the records that a query finds. */
export function hiding(subject: string, query: string, source?: string): WrittenFilter {
  return { ...named('Hide', subject, source), suppressQuery: [query] };
}

/** Hides the requests that a query finds, each with its later records. */
export function hidingRequests(path: string, query: string, source: string): WrittenFilter {
  return { ...named('Hide', `${path} requests`, source), suppressRequest: [query] };
}

/** Hides the records that a query does not find. */
export function keepingOnly(query: string): WrittenFilter {
  return { ...named('Only', query), suppressQuery: [negated(query)] };
}

/** Hides the lines that have some text, and not the rest of their records. */
export function hidingLines(text: string): WrittenFilter {
  return { ...named('Hide', text), suppress: [escapeRegex(text)] };
}

export function highlighting(subject: string, regex: string, source?: string): WrittenFilter {
  const to = "${bg('yellow')}${fg('black')}\\0${reset()}";
  return { ...named('Highlight', subject, source), replace: [{ from: regex, to }] };
}

/**
 * A pattern for selected text. Data is not written as it is shown, so there it finds each name, value
 * and message by itself.
 */
export function regexForSelection(text: string, isData: boolean): string {
  if (!isData) return escapeRegex(text);
  const parts = text.split(/ (?=[\w.@-]+(?:=|$))|=|["\\]/).map((part) => part.trim());
  return parts.filter(Boolean).map(escapeRegex).join('|') || escapeRegex(text);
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

/** Cuts the data of the records that `query` finds down to some fields. */
export function pickingFields(query: string, paths: DataPath[], source: string): WrittenFilter {
  const fields = paths.map((path) => path.join('.'));
  return {
    ...named('Only', fields.map((path) => shortName(path, fields)).join(', '), source),
    pick: [{ query: query || undefined, fields }],
  };
}
