// OTLP's typed values to plain JSON, and back.
import type { Attributes, Value } from '../../../shared/traces/lines.ts';
import { MAX_DEPTH } from '../limits.ts';
import { tooDeep } from './measure.ts';
import type { AnyValue, KeyValue } from './schema.ts';

/** Takes the secrets out of a text. */
export type Redact = (text: string) => string;

export function plainValue(given: AnyValue | null | undefined, redact: Redact, depth = 0): Value {
  // A decoded message has its other fields too, but only by inheritance.
  const value: AnyValue = { ...given };
  const { stringValue, boolValue, intValue, doubleValue, bytesValue } = value;
  const { arrayValue, kvlistValue } = value;
  if (stringValue !== undefined) return redact(stringValue);
  if ((arrayValue ?? kvlistValue) && depth >= MAX_DEPTH) throw tooDeep();
  if (arrayValue)
    return (arrayValue.values ?? []).map((item) => plainValue(item, redact, depth + 1));
  if (kvlistValue) return plainAttributes(kvlistValue.values, redact, depth + 1);
  if (bytesValue) return Buffer.from(bytesValue).toString('base64');
  if (doubleValue !== undefined)
    return Number.isFinite(doubleValue) ? doubleValue : String(doubleValue);
  if (intValue === undefined) return boolValue ?? null;
  const digits = intValue.toString();
  return Number.isSafeInteger(Number(digits)) ? Number(digits) : digits;
}

export const plainAttributes = (list: KeyValue[] = [], redact: Redact, depth = 0): Attributes =>
  Object.fromEntries(list.map(({ key = '', value }) => [key, plainValue(value, redact, depth)]));

export function typedValue(value: Value): AnyValue {
  if (typeof value === 'string') return { stringValue: value.toWellFormed() };
  if (typeof value === 'boolean') return { boolValue: value };
  if (typeof value === 'number')
    return Number.isSafeInteger(value) ? { intValue: value } : { doubleValue: value };
  if (value === null) return {};
  return Array.isArray(value)
    ? { arrayValue: { values: value.map((item) => typedValue(item)) } }
    : { kvlistValue: { values: typedAttributes(value) } };
}

export const typedAttributes = (attributes: Attributes = {}): KeyValue[] =>
  Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : { key, value: typedValue(value) },
  );
