import { messageOf } from '../wording/errors.ts';
import { fail } from './diagnostic.ts';
import { checkDepth, Sensitive, sortedEntries, toText, type Value } from './values.ts';

/**
 * Converts a value for `JSON.stringify`. A sensitive value becomes only what may be shown of it.
 */
export function toJson(value: Value): unknown {
  if (value instanceof Sensitive) return value.shown;
  if (Array.isArray(value)) return value.map(toJson);
  if (!(value instanceof Map)) return value;
  return Object.fromEntries([...value].map(([key, item]) => [key, toJson(item)]));
}

/**
 * Converts a JSON or YAML parser's result to a value. A whole number too large to hold becomes
 * text.
 */
export function fromJson(data: unknown, depth = 0): Value {
  if (typeof data === 'string' || typeof data === 'boolean') return data;
  if (typeof data === 'bigint')
    return Number.isSafeInteger(Number(data)) ? Number(data) : `${data}`;
  if (typeof data === 'number') {
    return Number.isFinite(data)
      ? data
      : fail(`${data} is not a usable number`, 'Put it in quotes.');
  }
  if (typeof data !== 'object' || data === null) return null;
  checkDepth(depth + 1);
  if (Array.isArray(data)) return data.map((item) => fromJson(item, depth + 1));
  const entries = data instanceof Map ? [...data] : Object.entries(data);
  return new Map(entries.map(([key, item]) => [String(key), fromJson(item, depth + 1)]));
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?[\d.][\d.eE+-]*/g;

export function decodeJson(text: string): Value {
  const parse = (json: string): unknown => {
    try {
      return JSON.parse(json);
    } catch (error) {
      fail(`This is not valid JSON: ${messageOf(error)}`, 'Check the text that is decoded.');
    }
  };
  const data = parse(text);
  if (!/\d{16}/.test(text)) return fromJson(data);
  const isTooLarge = (token: string): boolean =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  return fromJson(
    parse(text.replace(STRING_OR_NUMBER, (token) => (isTooLarge(token) ? `"${token}"` : token))),
  );
}

/** Writes compact JSON with sorted keys, so that equal values give equal text. */
export function encodeJson(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(encodeJson).join(',')}]`;
  if (!(value instanceof Map)) {
    return typeof value === 'number' ? toText(value) : JSON.stringify(toJson(value));
  }
  const members = sortedEntries(value).map(
    ([key, item]) => `${JSON.stringify(key)}:${encodeJson(item)}`,
  );
  return `{${members.join(',')}}`;
}
