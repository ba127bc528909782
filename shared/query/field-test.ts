import type { RecordText } from '../records/record-text.ts';
import { inMilliseconds, isUsualField } from '../records/usual-fields.ts';
import { escapeRegex } from '../regex/escape.ts';
import { COMPARE, type QueryNode } from './parse.ts';

type Texts = { text: RecordText; original: RecordText };

/** Tests a term such as `status>=500`. Fields are found in the original too, although a rule has cut them. */
export function fieldTest({
  path,
  comparison,
  value: written,
}: Extract<QueryNode, { kind: 'field' }>): (record: Texts) => boolean {
  const compare = COMPARE[comparison];
  const value = path === 'duration' ? inMilliseconds(written) : written;
  const wanted = value.toLowerCase();
  const isEquality = comparison === '=' || comparison === '!=';
  // An id too long for a number to hold exactly is compared as text.
  const isNumber =
    /^-?[\d.]+$/.test(value) && !Number.isNaN(Number(value)) && !(isEquality && value.length > 15);
  // `id=7` also stands in a URL's query, where it is no field.
  const inText = new RegExp(`[?&;(,]${escapeRegex(`${path}=${value}`)}(?![\\w.])`);

  const [name = ''] = path.split('.');
  const needsNoName = isUsualField(path) || path === 'service';
  const hasName = (line: string): boolean => line.includes(name);
  // Most records lack the name, and that shows without reading them.
  const valueIn = (text: RecordText): string | undefined =>
    needsNoName || text.inHouse || text.lines.some(hasName) ? text.field(path) : undefined;

  return ({ text, original }) => {
    const found = valueIn(original) ?? (text === original ? undefined : valueIn(text));
    if (found === undefined)
      return comparison === '=' && original.lines.some((line) => inText.test(line));
    if (!isNumber) return compare(found.toLowerCase(), wanted);
    // An amount may have a unit after it, as in `took=12ms`.
    return compare(isEquality ? Number(found || NaN) : parseFloat(found), Number(value));
  };
}
