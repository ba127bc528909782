// A request's bytes to its message. OTLP's JSON is not protobuf's usual JSON: its ids are in hexadecimal.
import protobuf from 'protobufjs/light.js';
import type { Field, Type } from 'protobufjs/light.js';
import { messageOf } from '../../../shared/wording/errors.ts';
import { SPAN_KINDS, SPAN_STATUSES } from '../../../shared/traces/lines.ts';
import { Refusal } from '../refusal.ts';
import { measureJson, measureProtobuf } from './measure.ts';
import { requestType, type OtlpRequest, type Signal } from './schema.ts';

/**
 * Matches long integers, such as times, so that they can be quoted. They have more digits than
 * `JSON.parse` keeps.
 */
const LONG_NUMBER = /((?:UnixNano|intValue)"\s*:\s*)(-?\d{16,20})(?=\s*[,}])/g;

/**
 * The names of enum values. The specification asks for numbers, but some senders write the names.
 */
const ENUMS: Record<string, string[]> = {
  kind: SPAN_KINDS.map((name) => name.toUpperCase()),
  code: SPAN_STATUSES.map((name) => name.toUpperCase()),
  severityNumber: [
    'UNSPECIFIED',
    ...['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL'].flatMap((name) =>
      ['', 2, 3, 4].map((step) => name + step),
    ),
  ],
};

export function parseRequest(bytes: Buffer, signal: Signal, isJson: boolean): OtlpRequest {
  const type = requestType(signal);
  try {
    if (!isJson) {
      measureProtobuf(bytes, type);
      // The library's messages have the fields that the schema gives them.
      return type.decode(bytes) as OtlpRequest;
    }
    const text = bytes.toString().replace(/^\ufeff/, '');
    measureJson(text);
    return messageFrom(JSON.parse(text.replace(LONG_NUMBER, '$1"$2"')), type, 'The request');
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal(
      400,
      `This is not OTLP in ${isJson ? 'JSON' : 'protobuf'}: ${messageOf(error)}`,
    );
  }
}

function messageFrom(given: unknown, type: Type, name: string): object {
  if (typeof given !== 'object' || !given || Array.isArray(given))
    throw new Refusal(400, `${name} must be an object.`);
  const message: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(given)) {
    const field = Object.hasOwn(type.fields, key) ? type.fields[key] : undefined;
    if (!field || value === null) continue;
    if (field.repeated && !Array.isArray(value)) throw new Refusal(400, `${key} must be a list.`);
    message[key] = field.repeated
      ? value.map((item: unknown) => valueFrom(item, field))
      : valueFrom(value, field);
  }
  return message;
}

function valueFrom(value: unknown, { name, type, resolvedType }: Field): unknown {
  if (resolvedType instanceof protobuf.Type) return messageFrom(value, resolvedType, name);
  const isText = typeof value === 'string';
  const text = isText || typeof value === 'number' ? String(value) : 'neither';
  if (type === 'bool' && typeof value === 'boolean') return value;
  if (type === 'string' && isText) return value;
  if (type === 'bytes' && isText && !name.endsWith('Id')) return Buffer.from(text, 'base64');
  if (type === 'bytes' && isText && /^(?:[\da-f]{2}){0,32}$/i.test(text))
    return Buffer.from(text, 'hex');
  if (type === 'double' && (text === 'NaN' || !Number.isNaN(Number(text)))) return Number(text);
  if (type === 'int64' && /^-?\d{1,19}$/.test(text)) return text;
  if (type === 'fixed64' && /^\d{1,20}$/.test(text)) return text;
  if (type === 'int32' && /^-?\d{1,10}$/.test(text)) return Number(text);
  const named = type === 'int32' ? ENUMS[name]?.indexOf(text.split('_').at(-1) ?? '') : undefined;
  if (named !== undefined && named >= 0) return named;
  const expected = { string: 'text', bool: 'true or false', bytes: 'hexadecimal text' }[type];
  throw new Refusal(400, `${name} must be ${expected ?? 'a number'}.`);
}
