// This folder holds the parts of a search of history that the server and its readers share. Start
// here: a narrowing is plain data that tells the server which chunks cannot match, so that it runs
// none of a reader's regexes or rules. A narrowing may let too much through, but never too little.
// word-finder.ts looks for its words in a chunk, and hits.ts runs the real query on the chunks that
// remain.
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
  /**
   * Every matching record was written with one of these words, ignoring case. Absent if any record
   * may match.
   */
  words?: string[];
  /**
   * Whether the source has a format of its own, so that only the reader can tell where records
   * begin.
   */
  isInHouse: boolean;
  /** Whether a rule may hide one of the source's records because of an earlier one. */
  hidesRequests: boolean;
}

/** The sources that may have a match. */
export type Narrowing = SourceNarrowing[];

/**
 * Whether a chunk is in the period to search. If there are words to find, the period's end is
 * ignored: a record's time is that of its first line, and the word may come in a later one.
 */
export function isTimely(source: SourceNarrowing, chunk: Arrival): boolean {
  return isInPeriod(source.words ? { since: source.since, from: source.from } : source, chunk);
}

export const MAX_WORDS = 64;
export const MAX_WORD_LENGTH = 64;

/** What a record must be like to match. It is false if none can. */
type Need = (Period & { words?: string[] }) | false;

/**
 * A run of characters that reads the same as written and as shown. Data is shown with added blanks,
 * dots and signs, but those never change such a run.
 */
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

/**
 * The words that a line must have to match a field term. That is the value, if it is compared as
 * plain text, or else the field's name, unless that has other spellings.
 */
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

/**
 * Widens the words to cover the lines that a rule may change, since a rule can create a match.
 * Returns nothing if no list of words is safe.
 */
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

/** Works out the narrowing of a valid query, for the sources in `names`. */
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
