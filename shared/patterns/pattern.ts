import { LEVELS, type Level } from '../log/level.ts';
import type { Searchable } from '../query/searchable.ts';
import { widened } from './shape.ts';
import type { Statement } from './statement.ts';
import type { Template } from './template.ts';

/** What a pattern's records have in common, beside their words. */
type Traits = Pick<Statement, 'request' | 'isVerbatim' | 'endsLine'>;

/** One kind of record, from one source, at one level and in one class of status. */
export class LogPattern {
  count = 0;
  readonly source: string;
  readonly level: Level;
  readonly statusClass: number | undefined;
  readonly traits: Traits;
  private successor: LogPattern | undefined;

  constructor(
    readonly id: number,
    public template: Template,
    { origin, rank }: Searchable,
    { statusClass, request, isVerbatim, endsLine }: Statement,
  ) {
    this.source = origin.source;
    this.level = LEVELS[rank] ?? 'info';
    this.statusClass = statusClass;
    this.traits = { request: request && { ...request }, isVerbatim, endsLine };
  }

  /** Itself, or the older pattern that later records have shown it to be part of. */
  get current(): LogPattern {
    return this.successor ? (this.successor = this.successor.current) : this;
  }

  /** Counts some more records, which the template must cover already. */
  add(other: Traits, count = 1): void {
    const { traits } = this;
    this.count += count;
    if (traits.request && other.request)
      traits.request.path = widened(traits.request.path, other.request.path);
    traits.isVerbatim &&= other.isVerbatim;
    traits.endsLine &&= other.endsLine;
  }

  /** Takes over the records of a pattern that has all of this one's words. */
  absorb(other: LogPattern): void {
    this.template = this.template.covering(other.template);
    this.add(other.traits, other.count);
    other.successor = this;
  }
}
