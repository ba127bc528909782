// Cuts a record's data down to some of its fields. JSON stays JSON, and all else becomes `key=value`.
import { StyledText } from '../log/styled-text.ts';
import { fieldAtPath, valueOf } from '../records/fields.ts';
import { prefixOf } from '../records/prefix.ts';
import type { RecordText } from '../records/record-text.ts';
import { messageAmong } from '../records/structure.ts';
import type { Line } from './compile.ts';
import { shortName } from './names.ts';

interface Picked {
  path: string;
  value: string;
  /** Whether the value is a JSON number, object or the like, and not a string. */
  isLiteral: boolean;
}

function pick(record: RecordText, path: string): Picked[] {
  const value = record.field(path);
  if (value === undefined) return [];
  const [found] = record.fieldSets.flatMap(({ text, fields, syntax }) => {
    const field = fieldAtPath(text, fields, path);
    return field ? { isLiteral: syntax === 'json' && !field.quoted } : [];
  });
  const isLiteral = found?.isLiteral ?? /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(value);
  return [{ path, isLiteral, value: isLiteral ? value.replace(/\n\s*/g, '') : value }];
}

/**
 * The record's new first line, or nothing if it has none of the fields. The text before the data
 * stays, and so does the message. `isAll` means that the data went on in the other lines.
 */
export function pickFields(
  record: RecordText,
  coded: string,
  paths: string[],
): (Line & { isAll: boolean }) | undefined {
  const picked = paths.flatMap((path) => pick(record, path));
  const sets = record.fieldSets.filter(({ text, fields }) =>
    paths.some((path) => fieldAtPath(text, fields, path)),
  );
  const main = sets[0] ?? record.fieldSets[0];
  if (picked.length === 0 || !main) return undefined;

  const first = StyledText.parse(coded);
  const offset = prefixOf(first.text)?.length ?? 0;
  const own = first.text.slice(offset);
  const isBelow = main.syntax === 'other' && main.text !== own;
  const [pair] = main.syntax === 'logfmt' ? main.fields : [];
  const pairStart = pair && own.lastIndexOf(`${pair.key}=`, pair.start);
  const start = main.start ?? pairStart ?? (isBelow ? own.length : 0);

  const message = main.start === 0 && messageAmong(main.text, main.fields);
  if (message && !paths.includes(message.key))
    picked.unshift({ path: message.key, value: valueOf(main.text, message), isLiteral: false });
  const members = picked.map(({ path, value, isLiteral }) => {
    const name = shortName(path, paths);
    if (main.syntax === 'json')
      return `${JSON.stringify(name)}: ${isLiteral ? value : JSON.stringify(value)}`;
    return `${name}=${/^[^\s"=\x00-\x1f]+$/.test(value) ? value : JSON.stringify(value)}`;
  });

  const result = first.slice(0, offset + start);
  const data = main.syntax === 'json' ? `{${members.join(', ')}}` : members.join(' ');
  // JSON leaves these control characters as they are, and a terminal would act on them.
  result.append((isBelow ? ' ' : '') + data.replace(/[\x7f-\x9f]/g, '\ufffd'), '');
  return { text: result.text, coded: result.encode(), isAll: main.text.includes('\n') };
}
