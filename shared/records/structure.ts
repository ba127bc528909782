// Lines that are data and nothing else: one JSON object, or logfmt.
import { fieldAtPath, jsonMembers, logfmtFields, type Field } from './fields.ts';
import { prefixOf } from './prefix.ts';

const MESSAGE_KEYS =
  'msg message event @m @mt @message Message MESSAGE body.stringValue body'.split(' ');

/**
 * Fields that are not shown by default. A row already shows the time and the level, and the others
 * are the same on every line.
 */
const ROUTINE_KEYS = new Set(
  `time ts t timestamp Timestamp @timestamp @t asctime datetime timeUnixNano observedTimeUnixNano
   level lvl severity levelname level_name log.level LogLevel @l @level s severityText severityNumber
   pid hostname v @version ecs.version otel`.split(/\s+/),
);

export interface Structure {
  /** Where the data starts, after any prefix. */
  start: number;
  syntax: 'json' | 'logfmt';
  fields: Field[];
  message: Field | undefined;
}

export const isRoutine = ({ key }: Pick<Field, 'key'>): boolean => ROUTINE_KEYS.has(key);

export function structureOf(text: string): Structure | undefined {
  const data = dataOf(text);
  return (
    data && {
      start: data.start,
      syntax: data.syntax,
      fields: data.fields,
      message: messageAmong(text, data.fields),
    }
  );
}

/**
 * Like `structureOf`, but does not look for the message, which a search for a field does not need.
 */
export function dataOf(text: string): Omit<Structure, 'message'> | undefined {
  const start = text.startsWith('{') ? 0 : (prefixOf(text)?.length ?? 0);
  if (text[start] === '{') {
    const members = jsonMembers(text, start);
    if (!members || text.slice(members.end).trim() !== '') return undefined;
    const fields = withAttributes(text, members.fields);
    return { start, syntax: 'json', fields };
  }
  if (!/^[A-Za-z_@][\w.@/-]*=/.test(text.slice(start, start + 64))) return undefined;
  const { fields, isWhole } = logfmtFields(text, start);
  if (!isWhole || fields.length < 2) return undefined;
  return { start, syntax: 'logfmt', fields };
}

export function messageAmong(text: string, fields: Field[]): Field | undefined {
  for (const key of MESSAGE_KEYS) {
    const field = fieldAtPath(text, fields, key);
    // A bare `body` is a message only in OpenTelemetry's records.
    if (key === 'body' && !text.includes('"severity')) continue;
    if (field && field.start < field.end) return field;
  }
  return undefined;
}

/** OpenTelemetry lists its fields as `"attributes":[{"key":…,"value":{"intValue":…}}]`. */
function withAttributes(text: string, fields: Field[]): Field[] {
  const isList = ({ key, start }: Field): boolean =>
    key === 'attributes' && text.startsWith('[{"key"', start);
  if (!fields.some(isList)) return fields;
  const membersOf = (field?: Field): Field[] =>
    (field && jsonMembers(text, field.start)?.fields) ?? [];
  return fields.flatMap((field) =>
    isList(field)
      ? membersOf(field).flatMap((attribute) => {
          const [key, value] = membersOf(attribute);
          const [typed] = membersOf(value);
          return key && typed ? { ...typed, key: text.slice(key.start, key.end) } : [];
        })
      : field,
  );
}
