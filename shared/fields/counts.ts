// Counts the values of fields, for the Fields panel, the search box and `jaffle logs --count-by`.
import { nearest } from '../hcl/diagnostic.ts';
import { detached } from '../log/chunk.ts';
import { parseQuery, termsOf } from '../query/parse.ts';
import type { Searchable } from '../query/searchable.ts';
import { isRoutine } from '../records/structure.ts';
import { fieldsIn } from './values.ts';

export interface FieldSummary {
  field: string;
  /** How many records have it. */
  records: number;
  /** How many different values the field has. If `hasMore`, there were more than were kept. */
  distinct: number;
  hasMore: boolean;
  /** The values and their counts, commonest first. */
  values: { value: string; count: number }[];
  /** Present if nearly all of its values are numbers. Each of these is a value that occurs. */
  numbers?: { median: number; p95: number; max: number };
}

/**
 * Values that count as numbers. That includes `12ms`, as in a query, but not ids of over fifteen
 * digits.
 */
const NUMBER = /^-?\d{1,15}(?:\.\d+)?(?:e[+-]?\d{1,2})?(?:ms)?$/i;
const MIN_NUMERIC_SHARE = 0.9;

/** A longer value, such as a stack, is counted but not listed. */
const MAX_VALUE_LENGTH = 300;

/**
 * Counts one field's values. It keeps at most `maxDistinct` of them, but its statistics cover every
 * number.
 */
export class ValueCounts {
  records = 0;
  private readonly counts = new Map<string, number>();
  private readonly numbers: number[] = [];
  private hasMore = false;

  constructor(
    private readonly field: string,
    private readonly maxDistinct: number,
  ) {}

  add(value: string): void {
    this.records++;
    if (NUMBER.test(value)) this.numbers.push(parseFloat(value));
    const count = this.counts.get(value);
    if (count) this.counts.set(value, count + 1);
    else if (this.counts.size >= this.maxDistinct || value.length > MAX_VALUE_LENGTH)
      this.hasMore = true;
    else this.counts.set(detached(value), 1);
  }

  summary(mostValues = Infinity): FieldSummary {
    const { field, records, counts, hasMore } = this;
    const values = [...counts]
      .sort(([a, aCount], [b, bCount]) => bCount - aCount || (a < b ? -1 : 1))
      .slice(0, mostValues)
      .map(([value, count]) => ({ value, count }));
    const sorted = Float64Array.from(this.numbers).sort();
    const at = (share: number): number => sorted[Math.ceil(share * sorted.length) - 1] ?? 0;
    const isNumeric = records > 0 && sorted.length >= MIN_NUMERIC_SHARE * records;
    const numbers = isNumeric ? { median: at(0.5), p95: at(0.95), max: at(1) } : undefined;
    return { field, records, distinct: counts.size, hasMore, values, numbers };
  }
}

/** Limits that bound the memory when keys or values are ids, and so never repeat. */
const MAX_FIELDS = 300;
const MAX_DISTINCT = 2000;

/** All the fields of the records that it is given. */
export class FieldCounts {
  records = 0;
  private readonly fields = new Map<string, ValueCounts>();

  get names(): string[] {
    return [...this.fields.keys()];
  }

  add({ original, text }: Pick<Searchable, 'original' | 'text'>): void {
    this.records++;
    const values =
      text === original ? fieldsIn(text) : new Map([...fieldsIn(text), ...fieldsIn(original)]);
    for (const [name, value] of values) {
      if (!this.fields.has(name) && this.fields.size < MAX_FIELDS)
        this.fields.set(name, new ValueCounts(name, MAX_DISTINCT));
      this.fields.get(name)?.add(value);
    }
  }

  /** A summary of each field, commonest first. A program's own time, pid and the like come last. */
  summaries(mostValues: number): FieldSummary[] {
    const rank = ({ field }: FieldSummary): number => Number(isRoutine({ key: field }));
    return [...this.fields.values()]
      .map((counts) => counts.summary(mostValues))
      .sort((a, b) => rank(a) - rank(b) || b.records - a.records);
  }
}

export interface UnknownField {
  field: string;
  nearest: string | undefined;
}

/** The first field that a valid query asks for and that is not among `names`, with the nearest that is. */
export function unknownFieldIn(query: string, names: string[]): UnknownField | undefined {
  const isKnown = (path: string): boolean =>
    names.some(
      (name) => name === path || name.startsWith(`${path}.`) || path.startsWith(`${name}.`),
    );
  const [field] = termsOf(parseQuery(query)).flatMap((term) =>
    term.kind === 'field' && !isKnown(term.path) ? term.path : [],
  );
  if (field === undefined) return undefined;
  const lower = field.toLowerCase();
  const nested = names.find((name) => name.toLowerCase().endsWith(`.${lower}`));
  const longer = names.find((name) => lower.length > 2 && name.toLowerCase().startsWith(lower));
  return { field, nearest: nested ?? nearest(field, names) ?? longer };
}

export const describeUnknown = ({ field, nearest: near }: UnknownField): string =>
  `No recent record has the field "${field}".${near ? ` Did you mean "${near}"?` : ''}`;
