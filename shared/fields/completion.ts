// What the search box offers for the term at the caret: a key, a field's name, or a value.
import { STREAMS } from '../log/chunk.ts';
import { LEVELS } from '../log/level.ts';
import { quoteValue } from '../query/print.ts';
import type { FieldSummary } from './counts.ts';

export interface Suggestion {
  /** The text that is shown in the list of suggestions. */
  text: string;
  /** The whole query once it is chosen, and where the caret goes. */
  query: string;
  caret: number;
}

export interface Vocabulary {
  /** Sources and groups. */
  sources: string[];
  fields: FieldSummary[];
}

const MAX_SUGGESTIONS = 8;

const TIMES = ['5m', '1h', 'restart', 'today', 'yesterday'];

/** Up to the caret: any signs, a key, an operator, earlier items of a list, and the part being typed. */
const TERM =
  /(?:^|[\s(])-?(?:([\p{L}_@][\p{L}\p{N}_.@-]*)(:|>=|<=|!=|=|<|>)((?:[^\s,]*,)*))?([^\s()]*)$/u;

const keysOf = ({ fields }: Vocabulary): string[] => [
  ...['source:', 'level>=', 'since:', 'until:', 'stream:'],
  ...fields.map(({ field }) => `${field}=`),
];

function valuesOf(key: string, { sources, fields }: Vocabulary): readonly string[] {
  if (key === 'source') return sources.map(quoteValue);
  if (key === 'level') return LEVELS;
  if (key === 'stream') return STREAMS;
  if (key === 'since' || key === 'until') return TIMES;
  const { values = [] } = fields.find(({ field }) => field === key) ?? {};
  return values.map(({ value }) => quoteValue(value));
}

export function suggestionsFor(query: string, caret: number, vocabulary: Vocabulary): Suggestion[] {
  const before = query.slice(0, caret);
  const [found, key, operator, , typed = ''] = TERM.exec(before.slice(-200)) ?? [];
  const isInPhrase = before.slice(0, caret - typed.length).split('"').length % 2 === 0;
  const isPlainText = operator === ':' && !/^(?:source|stream|level|since|until)$/.test(key ?? '');
  if (found === undefined || isInPhrase || isPlainText || (!key && !typed)) return [];

  const lower = typed.toLowerCase().replace(/^"/, '');
  const options = key ? valuesOf(key, vocabulary) : keysOf(vocabulary);
  const begins = (text: string): boolean => text.toLowerCase().replace(/^"/, '').startsWith(lower);
  // A nested field is often known by its last name alone, and a value by any part of it.
  const has = (text: string): boolean => text.toLowerCase().includes(key ? lower : `.${lower}`);
  const start = before.slice(0, caret - typed.length);
  const rest = query.slice(caret).replace(/^[^\s)]*/, '');
  return [...new Set([...options.filter(begins), ...options.filter(has)])]
    .filter((text) => text !== typed)
    .slice(0, MAX_SUGGESTIONS)
    .map((text) => ({ text, query: start + text + rest, caret: start.length + text.length }));
}
