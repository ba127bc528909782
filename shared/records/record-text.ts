import { pythonToJson } from '../rules/jq/python-literal.ts';
import { errorIn, type RecordError } from './error.ts';
import { fieldAtPath, jsonMembers, pairsInSentence, valueOf, type Field } from './fields.ts';
import { accessFields } from './formats/access.ts';
import type { InHouseFormat } from './formats/in-house.ts';
import { indentedFields } from './formats/indented.ts';
import { headOf } from './head.ts';
import { prefixOf, withoutPrefix } from './prefix.ts';
import { presentedText, stacksIn } from './presentation.ts';
import { dataOf, messageAmong } from './structure.ts';
import { isUsualField, mayLeadTo, pathOf, usualField } from './usual-fields.ts';

/** A quick test for `key=value`. Most lines have none, and need not be read word by word. */
const HAS_PAIR = /(?:^|[\0- ])[([]?[A-Za-z_@][\w.@/-]*=/;

/** Fields, and the text that their positions refer to. */
export interface FieldSet {
  text: string;
  fields: Field[];
  /** How they are written. */
  syntax: 'json' | 'logfmt' | 'other';
  /** Where they start in the record's first line. */
  start?: number;
}

/**
 * What can be read out of a record's lines. Nothing is worked out until a query, a rule or a row
 * asks for it, so making one costs next to nothing.
 */
export class RecordText {
  private knownSets: FieldSet[] | undefined;
  private knownPresented: string[] | undefined;

  /** `lines` must have no colour codes. */
  constructor(
    readonly lines: readonly string[],
    readonly inHouse?: InHouseFormat,
  ) {}

  /** The shown form of those lines, such as JSON, that are not shown as they were written. */
  get presented(): string[] {
    return (this.knownPresented ??= this.lines.flatMap((line) => presentedText(line) ?? []));
  }

  /** The text without the program's own time, level and pid. For an exception, what went wrong. */
  get message(): string {
    const first = withoutPrefix(this.lines[0] ?? '');
    for (const { text, fields, start } of this.fieldSets) {
      // Only data that starts the line can supply the message, not data after a sentence.
      const message = start === 0 && messageAmong(text, fields);
      if (message) return valueOf(text, message).split('\n', 1)[0] ?? '';
    }
    const head = headOf(first, first.length - first.trimStart().length);
    const exception = head?.kind !== 'entry' && this.lines.length > 1 && this.error?.exceptions[0];
    if (exception && exception.isNamed) return exception.heading;
    // .NET's console logger and java.util.logging have the message on the second line.
    const isHeading = /^\w{4}: \S+\[\d+\]$/.test(first) || head?.needsMore;
    const second = isHeading && this.lines[1];
    return second && first !== '{'
      ? new RecordText([withoutPrefix(second).trim()]).message
      : first.slice(head?.messageAt).trim();
  }

  /** The exceptions in its lines, or in a field such as `err.stack`. */
  get error(): RecordError | undefined {
    const [first = '', ...rest] = this.lines;
    return errorIn([...(stacksIn(first) ?? [first]), ...rest].map(withoutPrefix));
  }

  /** The value at a dotted path. `status`, `method`, `path` and `duration` have other spellings too. */
  field(path: string): string | undefined {
    if (isUsualField(path)) {
      const mayHaveIt = this.fieldSets.some(({ fields }) =>
        fields.some(({ key }) => mayLeadTo(path, key)),
      );
      return mayHaveIt ? usualField(path, (spelling) => this.exactField(spelling)) : undefined;
    }
    const own = this.exactField(path);
    return own ?? (path === 'service' ? prefixOf(this.lines[0] ?? '')?.service : undefined);
  }

  /** All of its fields, the most trusted first. */
  get fieldSets(): FieldSet[] {
    return (this.knownSets ??= this.findFieldSets().filter(({ fields }) => fields.length > 0));
  }

  private exactField(path: string): string | undefined {
    for (const { text, fields } of this.fieldSets) {
      const field = fieldAtPath(text, fields, path);
      if (field) return valueOf(text, field);
    }
    return undefined;
  }

  private findFieldSets(): FieldSet[] {
    const first = withoutPrefix(this.lines[0] ?? '');
    const declared = this.inHouse?.fieldsOf(first) ?? [];
    const inHouse: FieldSet = { text: first, fields: declared, syntax: 'other', start: 0 };
    const data = dataOf(first);
    if (data)
      return [
        inHouse,
        { text: first, fields: data.fields, syntax: data.syntax, start: data.start },
      ];

    const whole = this.lines.length > 1 ? this.lines.map(withoutPrefix).join('\n') : first;
    const request = accessFields(first).map((field) =>
      field.key === 'path' ? withoutQuery(first, field) : field,
    );
    return [
      inHouse,
      ...dataIn(whole, first.length),
      {
        text: first,
        fields: HAS_PAIR.test(first) ? pairsInSentence(first) : [],
        syntax: 'logfmt',
      },
      { text: first, fields: request, syntax: 'other' },
      { text: whole, fields: whole === first ? [] : indentedFields(whole), syntax: 'other' },
    ];
  }
}

function withoutQuery(text: string, field: Field): Field {
  const url = text.slice(field.start, field.end);
  const path = pathOf(url);
  const start =
    field.start +
    url.lastIndexOf(path, url.includes('?') ? url.indexOf('?') - path.length : Infinity);
  return { ...field, start, end: start + path.length };
}

/** The JSON object or Python dict that starts in a record's first line, and may go on below it. */
function dataIn(text: string, firstLength: number): FieldSet[] {
  const brace = text.indexOf('{');
  if (brace < 0) return [];
  for (const start of new Set([
    text[brace - 1] === '[' ? brace - 1 : brace,
    brace,
    text.indexOf('{"'),
  ])) {
    if (start < 0 || start > firstLength) continue;
    const members = jsonMembers(text, start);
    if (members?.fields.length) return [{ text, fields: members.fields, syntax: 'json', start }];
    const json =
      /^\[?\{'/.test(text.slice(start, start + 3)) && pythonToJson(text.slice(start).trimEnd());
    const fields = json && jsonMembers(json, 0)?.fields;
    if (fields) return [{ text: json, fields, syntax: 'json', start }];
  }
  return [];
}
