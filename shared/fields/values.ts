// Which fields a record has, and their values, by the names that a query uses for them.
import { LEVELS } from '../log/level.ts';
import type { Searchable } from '../query/searchable.ts';
import { jsonMembers, valueOf, type Field } from '../records/fields.ts';
import type { RecordText } from '../records/record-text.ts';

/** Every record has these, from where it came and how it was read. */
export const BUILT_IN_FIELDS = ['source', 'stream', 'level'];

const USUAL_FIELDS = ['status', 'method', 'path', 'duration', 'service'];

/** These bound the work for one huge object. */
const MAX_DEPTH = 4;
const MAX_FIELDS_PER_RECORD = 100;

/** As in a query. Any other key could be listed, but not searched for. */
export const FIELD_NAME = /^[\p{L}_@][\p{L}\p{N}_.@-]*$/u;

/** A field is found in the line as it was written, although a rule has cut it. So a query finds it too. */
export function valueIn(
  { origin, rank, text, original }: Searchable,
  path: string,
): string | undefined {
  if (path === 'source' || path === 'stream') return origin[path];
  if (path === 'level') return LEVELS[rank];
  return original.field(path) ?? (text === original ? undefined : text.field(path));
}

/** Each field that holds no further object, by its dotted path. */
export function fieldsIn(record: RecordText): Map<string, string> {
  const found = new Map<string, string>();
  const add = (text: string, fields: Field[], prefix: string, depth: number): void => {
    for (const field of fields) {
      const path = prefix + field.key;
      if (found.size >= MAX_FIELDS_PER_RECORD) return;
      if (found.has(path) || BUILT_IN_FIELDS.includes(path) || !FIELD_NAME.test(path)) continue;
      const isObject = !field.quoted && text[field.start] === '{' && depth < MAX_DEPTH;
      const members = isObject ? jsonMembers(text, field.start)?.fields : undefined;
      if (members) add(text, members, `${path}.`, depth + 1);
      else found.set(path, valueOf(text, field));
    }
  };
  for (const name of USUAL_FIELDS) {
    const value = record.field(name);
    if (value !== undefined) found.set(name, value);
  }
  for (const { text, fields } of record.fieldSets) add(text, fields, '', 1);
  return found;
}
