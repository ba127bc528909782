// Reads from a record all that decides its pattern.
import type { Searchable } from '../query/searchable.ts';
import { valueOf } from '../records/fields.ts';
import type { RecordText } from '../records/record-text.ts';
import { messageAmong } from '../records/structure.ts';
import { pathOf } from '../records/usual-fields.ts';
import { bareMessage } from './header.ts';
import { ANY, HOLE, shapeOf } from './shape.ts';
import { isTelling } from './vocabulary.ts';

/** Only this much of a message or a path decides its pattern. */
const MAX_LENGTH = 600;

/** The class of every status from 600 up, which are not HTTP's. */
export const HIGHEST_CLASS = 6;

export interface Statement {
  /** The shape of the message. */
  shape: string;
  /** The first digit of its `status`. */
  statusClass: number | undefined;
  /** The HTTP request that the record reports, with its path as a shape. */
  request: { method: string; path: string } | undefined;
  /** The request's route, from `routeOf`. Records whose routes differ never share a pattern. */
  route: string;
  /** The message and the path stand in its lines as they are, without escapes. */
  isVerbatim: boolean;
  /** Nothing follows the message on its line. */
  endsLine: boolean;
}

const REQUEST_IN_TEXT = /\b(?:GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS) "?(\/[^\s"]*)/;

/** The client, the user and the time, with which the common log format starts. */
const COMMON_LOG = /^\S+ \S+ \S+ \[[^\]]+\] "$/;

export function statementOf({ text, original }: Searchable): Statement {
  const hasFields = text.fieldSets.length > 0;
  const data = hasFields ? messageField(text) : undefined;
  const request = hasFields ? requestOf(text, original) : undefined;
  // A line with a header and no message is known by its header.
  const whole =
    data ?? (bareMessage(text) || (text.lines.find((line) => line.trim()) ?? '').trim());
  const message = request && data === undefined ? beforeRequest(whole, request) : whole;
  const path = request?.path ?? REQUEST_IN_TEXT.exec(message)?.[1];
  const isWritten = (part: string): boolean => text.lines.some((line) => line.includes(part));

  // A query looks for a field in the record as it was written first, and so must this.
  const status = parseFloat(fieldOf(original, 'status') ?? fieldOf(text, 'status', original) ?? '');
  return {
    shape: boundedShape(message),
    statusClass: status >= 100 ? Math.min(Math.floor(status / 100), HIGHEST_CLASS) : undefined,
    request: request && { method: request.method, path: boundedShape(request.path) },
    route: path === undefined ? '' : `${request?.method ?? ''} ${routeOf(path)}`,
    isVerbatim: isWritten(message) && (!request || isWritten(request.path)),
    endsLine: text.lines.some((line) => line.endsWith(message)),
  };
}

/** Looks a field up, unless `text` is the same as `asked`, which is known not to have it. */
function fieldOf(text: RecordText, name: string, asked?: RecordText): string | undefined {
  return text === asked || text.fieldSets.length === 0 ? undefined : text.field(name);
}

function messageField({ fieldSets }: RecordText): string | undefined {
  for (const { text, fields, start } of fieldSets) {
    const field = start === 0 && messageAmong(text, fields);
    if (field) return valueOf(text, field).trim().split('\n', 1)[0] || undefined;
  }
  return undefined;
}

function requestOf(text: RecordText, original: RecordText): Statement['request'] {
  const method = text.field('method');
  const path = method && /^[A-Za-z]{3,7}$/.test(method) ? text.field('path') : undefined;
  if (!method || !path?.startsWith('/')) return undefined;
  // Where a rule has changed these fields, a query for what is shown would not find the record.
  const isAsWritten =
    text === original ||
    ((original.field('method') ?? method) === method && (original.field('path') ?? path) === path);
  return isAsWritten ? { method, path } : undefined;
}

/**
 * The part of an access line before the request. What follows, such as the browser's name, says
 * nothing about the line's kind.
 */
function beforeRequest(message: string, { method }: { method: string }): string {
  const start = message.indexOf(`${method} `);
  if (start < 0 || message[start - 1] === '=') return message;
  const lead = message.slice(0, start);
  return COMMON_LOG.test(lead) || !/[a-z]{3}/i.test(lead) ? '' : lead.replace(/[ "]+$/, '');
}

function boundedShape(text: string): string {
  if (text.length <= MAX_LENGTH) return shapeOf(text.toWellFormed());
  const end = text.lastIndexOf(' ', MAX_LENGTH);
  return shapeOf(text.slice(0, end > 0 ? end + 1 : MAX_LENGTH).toWellFormed()) + ANY;
}

/**
 * The parts of a path that name what is asked for: the first after any /api/v1, one that follows an
 * id, and a verb. Any other part may be somebody's name, and only counts for the depth.
 */
function routeOf(path: string): string {
  const shape = shapeOf(pathOf(path.slice(0, MAX_LENGTH)));
  const parts = shape.replace(/^(?:\/(?:api|v\x01)(?=\/))*\//, '').split('/');
  const isNaming = (part: string, index: number): boolean =>
    !HOLE.test(part) && (index === 0 || HOLE.test(parts[index - 1] ?? '') || isTelling(part));
  return parts.map((part, index) => (isNaming(part, index) ? part : '*')).join('/');
}
