// What makes a line read at a glance: which parts can be clicked, which stand out, and which are
// drawn shorter. The text itself never changes, so a selection, a copy and a search all see the same.
import { jsonMembers } from '../../records/fields.ts';
import { endOfStamp } from '../../records/formats/levelled.ts';
import { idsIn } from '../../records/ids.ts';
import { placesIn, type WrittenPlace } from '../../records/places.ts';
import { prefixOf } from '../../records/prefix.ts';

export interface Accent {
  /** The id that a click follows. */
  id?: string;
  /** The place that a click opens, if it is in the project. */
  place?: WrittenPlace;
  /** An HTTP status has the tone of its class, and a request's method and path are `plain`. */
  tone?: 'good' | 'plain' | 'warn' | 'bad';
  /** What is drawn in the place of the text, which may be nothing. */
  drawnAs?: string;
  /** Whether the text is the program's own timestamp, which repeats the row's time. */
  isStamp?: boolean;
}

export interface AccentRange extends Accent {
  start: number;
  end: number;
}

export interface AccentOptions {
  /** Whether anything may be coloured or drawn shorter. */
  isTidy: boolean;
  /** When the line arrived, if its row says so. */
  time?: number;
}

/** An id longer than this is drawn as its first few characters. */
const MAX_ID_LENGTH = 15;
const SHORT_ID_LENGTH = 8;

/** A line's own time repeats the row's if the two are this close. */
const SAME_TIME_SECONDS = 2;
const HALF_DAY_SECONDS = 12 * 60 * 60;

const STATUS =
  /(?:\bstatus(?:_?code)?"?(?:=|: ?)"?|HTTP\/[\d.]+" |\b(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS) \/\S* |^Completed )([1-5]\d\d)(?![\w.])/gi;
const REQUEST = /\b(?:method|url|uri|path)(?:=|": ?")([A-Z]{3,7}\b|\/[^\s"]*)/g;
const DURATION =
  /(?:(?:response_?time|duration|elapsed|latency|took)\w{0,12}"?(?:=|: ?)"?(\d{1,9}\.\d{3,20})(?![\d.eE])|(?<![\w.:])(\d{1,9}\.\d{4,20})(?= ?[mµn]?s\b))/gi;

/** Finds a line's accents. Where ranges overlap, a later one adds to the earlier ones. */
export function accentsIn(text: string, { isTidy, time }: AccentOptions): AccentRange[] {
  const places = placesIn(text).map(({ start, end, ...place }) => ({ start, end, place }));
  const ids = idsIn(text)
    .filter(({ start, end }) => !places.some((place) => place.start < end && start < place.end))
    .map(({ start, end, value }) => ({ start, end, id: value }));
  if (!isTidy) return [...places, ...ids];
  return [
    ...places,
    ...ids,
    ...ids.flatMap((id) => shortenedId(text, id)),
    ...valuesOf(REQUEST, text).map((range): AccentRange => ({ ...range, tone: 'plain' })),
    ...valuesOf(STATUS, text).map((range) => ({ ...range, tone: toneOf(text[range.start]) })),
    ...valuesOf(DURATION, text).flatMap((range) => rounded(text, range)),
    ...(time === undefined ? [] : stampStarts(text).flatMap((at) => repeatedTime(text, at, time))),
    ...requestDetails(text),
  ];
}

/**
 * Where the values that a pattern captures lie. The pattern must end with the value, in its first
 * or second group.
 */
function valuesOf(pattern: RegExp, text: string): AccentRange[] {
  return [...text.matchAll(pattern)].map(({ 0: found, 1: first, 2: second, index }) => ({
    start: index + found.length - (first ?? second ?? '').length,
    end: index + found.length,
  }));
}

const toneOf = (digit = ''): Accent['tone'] =>
  digit === '5' ? 'bad' : digit === '4' ? 'warn' : digit === '2' ? 'good' : 'plain';

/** Shortens a long id if it is random. One such as `checkout-service-eu` stays whole. */
function shortenedId(text: string, { start, end }: AccentRange): AccentRange[] {
  const id = text.slice(start, end);
  if (id.length <= MAX_ID_LENGTH) return [];
  // A ULID, an ObjectId and a UUID of version 7 begin with the time, so their ends tell them apart.
  if (/^(?:[\dA-Z]{26}|[\da-f]{24}|[\da-f]{8}-[\da-f]{4}-7[\da-f-]{21})$/.test(id))
    return [{ start, end: end - SHORT_ID_LENGTH, drawnAs: '…' }];
  const isRandom = /^[\da-f-]+$/i.test(id) && /[a-f]/i.test(id);
  return isRandom ? [{ start: start + SHORT_ID_LENGTH, end, drawnAs: '…' }] : [];
}

/**
 * Draws a number rounded to three significant digits, keeping all of its whole part. The accent
 * covers only the digits that change.
 */
function rounded(text: string, { start, end }: AccentRange): AccentRange[] {
  const written = text.slice(start, end);
  const amount = Number(written);
  const short = amount >= 100 ? amount.toFixed(0) : amount.toPrecision(3);
  if (short.length >= written.length || short.includes('e')) return [];
  let same = 0;
  while (same < short.length && short[same] === written[same]) same++;
  return [{ start: start + same, end, drawnAs: short.slice(same) }];
}

/** Collapses the headers and addresses in a request's object, which are the same on every row. */
function requestDetails(text: string): AccentRange[] {
  const found = /(?:^| )req(?:uest)?=(?=\{")/.exec(text);
  const { fields = [], end = 0 } =
    (found && jsonMembers(text, found.index + found[0].length)) ?? {};
  const last = fields.findLast(({ key }) => /^(?:id|method|url|uri|path)$/.test(key));
  const rest = fields.slice(last ? fields.indexOf(last) + 1 : Infinity);
  if (!last || !rest.some(({ key }) => /^(?:host|headers|remote)/.test(key))) return [];
  return [{ start: last.end + (last.quoted ? 1 : 0), end: end - 1, drawnAs: ',…' }];
}

/**
 * Where a timestamp may start: at the start of a line, or after an access line's client address.
 */
function stampStarts(text: string): number[] {
  const access = /[\d:] - \S{1,40} (?=\[\d)/.exec(text);
  return [prefixOf(text)?.length ?? 0, ...(access ? [access.index + access[0].length] : [])];
}

/** Hides a timestamp that repeats the row's time. One that differs, as in a replayed log, stays. */
function repeatedTime(text: string, start: number, time: number): AccentRange[] {
  // Nest puts its pid before the time, and that goes too.
  const stampStart = start + (/^\d+ {2}- /.exec(text.slice(start, start + 12))?.[0].length ?? 0);
  const end = endOfStamp(text, stampStart);
  const stamp = text.slice(stampStart, Math.max(stampStart, end));
  const clock = /(?<!\d)(\d\d?):(\d\d):(\d\d)/.exec(stamp);
  const gap = /^ +(?:[-|] +)?(?=\S)/.exec(text.slice(end))?.[0];
  if (!clock || !gap || stamp.startsWith('[') !== stamp.endsWith(']')) return [];

  const written = Number(clock[1]) * 3600 + Number(clock[2]) * 60 + Number(clock[3]);
  const utc = Math.floor(time / 1000);
  const local = utc - new Date(time).getTimezoneOffset() * 60;
  const isSame = [utc, local].some((own) => {
    // The clock may be a 12-hour one, and may be a little ahead of ours or behind it.
    const behind = (own - written) % HALF_DAY_SECONDS;
    return Math.min(behind, HALF_DAY_SECONDS - behind) <= SAME_TIME_SECONDS;
  });
  return isSame ? [{ start, end: end + gap.length, drawnAs: '', isStamp: true }] : [];
}
