// This folder lists and counts the fields of records. Start here, where a record's fields are read
// by the names that a query uses for them. counts.ts adds them up over many records, and
// completion.ts turns those counts into suggestions for the search box.
import { LEVELS } from '../log/level.ts';
import type { Searchable } from '../query/searchable.ts';
import { jsonMembers, valueOf, type Field } from '../records/fields.ts';
import type { RecordText } from '../records/record-text.ts';

/** Every record has these, from where it came and how it was read. */
export const BUILT_IN_FIELDS = ['source', 'stream', 'level'];

const USUAL_FIELDS = ['status', 'method', 'path', 'duration', 'service'];

/** Limits on the fields read from one record, which bound the work for a huge object. */
const MAX_DEPTH = 4;
const MAX_FIELDS_PER_RECORD = 100;

/**
 * The names that a query can use for a field. Other keys are left out, as they cannot be searched.
 */
export const FIELD_NAME = /^[\p{L}_@][\p{L}\p{N}_.@-]*$/u;

/**
 * A field's value. As in a query, the record as written is tried first, so a field is found even if
 * a rule has cut it out.
 */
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
