// What a search tells the server, so that it can skip the chunks that cannot match. It is plain data:
// the server runs none of a reader's regexes or rules. It may let too much through, and never too little.
import {
  isInPeriod,
  Surroundings,
  type Arrival,
  type Period,
  type QueryContext,
} from '../query/context.ts';
import { parseQuery, type QueryNode } from '../query/parse.ts';
import { isUsualField } from '../records/usual-fields.ts';
import { toRe2Syntax } from '../regex/dialect.ts';
import { requiredTexts } from '../regex/prefilter.ts';
import { parseRegex } from '../regex/syntax.ts';
import type { LoggerRules, RuleSet } from '../rules/rule-set.ts';

export interface SourceNarrowing extends Period {
  name: string;
  /** A record that matches was written with one of these in it, in some case. Absent if any record may match. */
  words?: string[];
  /** It has a format of its own, so only the reader can tell where its records begin. */
  isInHouse: boolean;
  /** A rule may hide one of its records because of an earlier one. */
  hidesRequests: boolean;
}

/** The sources that may have a match. */
export type Narrowing = SourceNarrowing[];

/** A record's time is that of its first line, and its word may come in a later one, after the period has ended. */
export function isTimely(source: SourceNarrowing, chunk: Arrival): boolean {
  return isInPeriod(source.words ? { since: source.since, from: source.from } : source, chunk);
}

export const MAX_WORDS = 64;
export const MAX_WORD_LENGTH = 64;

/** What a record must be like to match. It is false if none can. */
type Need = (Period & { words?: string[] }) | false;

/** Data is shown with blanks, dots and signs that it was not written with, but a run of these is never joined or changed. */
const WORD = /[\p{L}\p{N}_-]+/gu;

const longest = (texts: string[]): string =>
  texts.reduce((best, text) => (text.length > best.length ? text : best), '');

/** The longest word of each text, or nothing if one of them has none. */
function wordsIn(texts: string[] | undefined): string[] | undefined {
  const words = texts?.map((text) =>
    [...longest(text.match(WORD) ?? [])].slice(0, MAX_WORD_LENGTH).join(''),
  );
  return words?.every(Boolean) ? words : undefined;
}

const wordsOfRegex = (source: string): string[] | undefined =>
  wordsIn(requiredTexts(parseRegex(toRe2Syntax(source)).root));

const selectivity = (words: string[] | undefined): number =>
  words ? Math.min(...words.map(({ length }) => length)) / words.length : 0;

/** A field's name stands in the line, unless it goes by other spellings. So does a value that is no number. */
function wordsOfField(
  term: Extract<QueryNode, { kind: 'field' }>,
  isInHouse: boolean,
): string[] | undefined {
  const { path, comparison, value } = term;
  const hasName = !isInHouse && !isUsualField(path) && path !== 'service';
  // Python's None is read as null, and a duration is converted to milliseconds.
  const hasValue =
    comparison === '=' &&
    path !== 'duration' &&
    /^[ -~]*$/.test(value) &&
    !/^-?[\d.]+$|null/i.test(value);
  return (
    (hasValue ? wordsIn([value]) : undefined) ?? (hasName ? wordsIn(path.split('.', 1)) : undefined)
  );
}

function allOf(needs: Need[]): Need {
  const met = needs.filter((need) => need !== false);
  if (met.length < needs.length) return false;
  const bound = (key: keyof Period, pick: typeof Math.max): number | undefined => {
    const given = met.flatMap((need) => need[key] ?? []);
    return given.length > 0 ? pick(...given) : undefined;
  };
  return {
    words: met.map(({ words }) => words).sort((a, b) => selectivity(b) - selectivity(a))[0],
    since: bound('since', Math.max),
    until: bound('until', Math.min),
    from: bound('from', Math.max),
    to: bound('to', Math.min),
  };
}

function anyOf(needs: Need[]): Need {
  const possible = needs.filter((need) => need !== false);
  if (possible.length <= 1) return possible[0] ?? false;
  const lists = possible.map(({ words }) => words);
  return { words: lists.every((words) => words !== undefined) ? lists.flat() : undefined };
}

function needOf(node: QueryNode, source: string, isInHouse: boolean, around: Surroundings): Need {
  switch (node.kind) {
    case 'all':
    case 'any': {
      const needs = node.items.map((item) => needOf(item, source, isInHouse, around));
      return node.kind === 'all' ? allOf(needs) : anyOf(needs);
    }
    case 'not':
      return node.item.kind === 'source' && around.nameTest(node.item)(source) ? false : {};
    case 'source':
      return around.nameTest(node)(source) && {};
    case 'time':
      return around.periodOf(node)(source);
    case 'text':
      return { words: wordsIn([node.text]) };
    case 'follow':
      return { words: wordsIn([node.id]) };
    case 'regex':
      return { words: wordsOfRegex(node.source) };
    case 'field':
      return { words: wordsOfField(node, isInHouse) };
    case 'stream':
    case 'level':
      return {};
  }
}

/** A rule can make a match that was not written. So the lines that it may have changed are wanted too. */
function despiteRules(wanted: string[] | undefined, groups: LoggerRules[]): string[] | undefined {
  let words = wanted;
  const paths = groups.flatMap(({ pick = [] }) => pick.flatMap(({ fields }) => fields));
  if (paths.length > 0) {
    // Picking writes names of its own, numbers in other units, and a tab as `\t` before a word.
    const own = `${paths.join(' ')} null`.toUpperCase().toLowerCase();
    words = words?.map((word) => word.replace(/^t/i, ''));
    if (
      words?.some(
        (word) => /^[\de-]*$/i.test(word) || own.includes(word.toUpperCase().toLowerCase()),
      )
    )
      return undefined;
  }
  return groups.some(({ replace }) => replace.length > 0) && words
    ? withRewritten(words, groups, paths.length > 0)
    : words;
}

function withRewritten(
  words: string[],
  groups: LoggerRules[],
  hasPicks: boolean,
): string[] | undefined {
  const triggers = groups.flatMap(({ replace }) => replace.map(({ from }) => wordsOfRegex(from)));
  if (!triggers.every((each) => each !== undefined)) return undefined;
  // A rewrite may in turn be set off by what a pick has written.
  const onlyPicks = groups.map((group) => ({ ...group, replace: [] }));
  const written = hasPicks ? despiteRules(triggers.flat(), onlyPicks) : triggers.flat();
  return written && [...words, ...written];
}

/** `query` is valid, and `names` has the sources to search. */
export function narrowingFor(
  query: string,
  rules: RuleSet,
  names: string[],
  context: QueryContext,
): Narrowing {
  const root = parseQuery(query);
  const around = new Surroundings(root, context);
  return names.flatMap((name) => {
    const groups: LoggerRules[] = [
      rules.root,
      ...rules.loggers.filter(({ source }) => source === name),
      ...rules.filters.filter(
        ({ enabled, sources }) => enabled && (sources?.includes(name) ?? true),
      ),
    ];
    const isInHouse = groups.some(({ format, firstLine }) => format ?? firstLine);
    const hidesRequests = groups.some(({ suppressRequest }) => suppressRequest?.length);
    const need = root ? needOf(root, name, isInHouse, around) : {};
    if (!need) return [];
    const words = despiteRules(need.words, groups);
    const isUsable = words && words.length <= MAX_WORDS;
    return { ...need, name, words: isUsable ? words : undefined, isInHouse, hidesRequests };
  });
}
