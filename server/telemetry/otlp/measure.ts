// Refuses a request that has too many values or nests too deeply, before any memory is spent on decoding it.
import protobuf from 'protobufjs/light.js';
import type { Type } from 'protobufjs/light.js';
import { formatCount } from '../../../shared/wording/format.ts';
import { MAX_DEPTH, MAX_VALUES } from '../limits.ts';
import { Refusal } from '../refusal.ts';

const LENGTH_DELIMITED = 2;

export const tooDeep = (): Refusal =>
  new Refusal(400, `A value may have at most ${MAX_DEPTH} lists and maps inside one another.`);

/** A level of a value takes up to four of the encoding's, and the request itself has a dozen. */
const MAX_ENCODED_DEPTH = 4 * MAX_DEPTH + 16;

function check(values: number, depth: number): void {
  if (depth > MAX_ENCODED_DEPTH) throw tooDeep();
  if (values > MAX_VALUES)
    throw new Refusal(
      413,
      `A request may have at most ${formatCount(MAX_VALUES)} values. Send smaller batches.`,
    );
}

export function measureProtobuf(bytes: Uint8Array, outermost: Type): void {
  const reader = protobuf.Reader.create(bytes);
  let values = 0;
  const walk = (type: Type, end: number, depth: number): void => {
    check(++values, depth);
    while (reader.pos < end) {
      const tag = reader.uint32();
      const inner = type.fieldsById[tag >>> 3]?.resolvedType;
      if (inner instanceof protobuf.Type && (tag & 7) === LENGTH_DELIMITED)
        walk(inner, reader.uint32() + reader.pos, depth + 1);
      else reader.skipType(tag & 7);
    }
  };
  walk(outermost, bytes.length, 0);
}

export function measureJson(text: string): void {
  let [values, depth, isInString] = [0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '\\') at++;
    else if (character === '"') isInString = !isInString;
    else if (isInString) continue;
    else if (character === '{' || character === '[') check(++values, ++depth);
    else if (character === '}' || character === ']') depth--;
    else if (character === ',') check(++values, depth);
  }
}
