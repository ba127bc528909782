// Finds the ids in a record's text, by their shapes and by the names of their fields.
import { escapeRegex } from '../regex/escape.ts';
import type { RecordText } from './record-text.ts';

export interface FoundId {
  value: string;
  start: number;
  end: number;
}

/** A name such as `id`, `reqId`, `trace_id` or `x-request-id`, and what stands between it and its value. */
const ID_KEY =
  /(?:(?<![A-Za-z\d])(?:id|Id|ID|uuid|UUID|guid|jid|rid|traceid|spanid|reqid|requestid)|[a-z\d](?:Id|ID|Uuid|UUID))\\?["']?(?:=|: ?|=> ?)\\?["']?/
    .source;

const UUID = /[\da-fA-F]{8}(?:-[\da-fA-F]{4}){3}-[\da-fA-F]{12}/.source;
const LONG_HEX = /(?=\d{0,63}[a-f])(?=[a-f]{0,63}\d)[\da-f]{16,64}/.source;
const ULID = /[0-7][\dA-HJKMNP-TV-Z]{25}/.source;

const ID = new RegExp(
  [
    `${ID_KEY}(?<named>\\w(?:[\\w.:|-]{0,126}\\w)?)(?![\\w/@+(])`,
    `(?<![A-Za-z\\d.])(?:${UUID}|${LONG_HEX}|${ULID})(?![A-Za-z\\d])`,
    /(?<![\w-])req[-_](?=[a-z]{0,40}\d)[A-Za-z\d]+(?![\w-])/.source,
  ].join('|'),
  'g',
);

const NO_VALUE = /^(?:null|undefined|None|nil|true|false|string|number|int|str)$/;

/** A number with fewer digits than this could as well be a count or a port. */
const SHORT_NUMBER = /^\d{1,8}$/;

/** An id this long is distinctive enough to match even within `00-TRACE-SPAN-01`. */
const DISTINCT_LENGTH = 16;

const REQUEST_KEYS = `reqId req.id req_id requestId request_id request.id RequestId requestID
  x-request-id http.request.id correlationId correlation_id traceId trace_id trace.id TraceId`.split(
  /\s+/,
);

/** Rails puts the request's id in brackets before the message. */
const TAG = new RegExp(`\\[(${UUID}|${LONG_HEX}|req-[a-z\\d]+)\\]`);

export function idsIn(text: string): FoundId[] {
  return [...text.matchAll(ID)].flatMap(({ 0: found, index, groups }) => {
    const value = groups?.named ?? found;
    const end = index + found.length;
    return NO_VALUE.test(value) ? [] : { value, start: end - value.length, end };
  });
}

/** The source of a pattern that finds an id as a whole: `req-1` is not in `req-10`. */
export function patternForId(id: string): string {
  const value = escapeRegex(id);
  if (SHORT_NUMBER.test(id)) return `(?<=${ID_KEY})${value}(?!\\w|[.-]\\w)`;
  // The letter of an escape such as `\n` is no part of the next word.
  if (id.length >= DISTINCT_LENGTH) return `(?<!(?<!\\\\)[A-Za-z\\d])${value}(?![A-Za-z\\d])`;
  return `(?<!(?<!\\\\)\\w|\\w-)${value}(?!\\w|-\\w|\\.\\d)`;
}

/** The id of the request that a record belongs to, if it says. */
export function requestIdOf(record: RecordText): string | undefined {
  for (const key of REQUEST_KEYS) {
    const id = record.field(key);
    if (id && id !== '-' && !NO_VALUE.test(id)) return id;
  }
  return TAG.exec(record.lines[0] ?? '')?.[1];
}
