// `suppress_request` hides the record that a search finds, and the later ones of the same request.
// It is the one rule that depends on other records, so this keeps what it must remember of them.
import { firstIndexWhere } from '../log/binary-search.ts';
import { streamKey, type Origin } from '../log/chunk.ts';
import { rankOf } from '../log/level.ts';
import type { Query } from '../query/query.ts';
import { requestIdOf } from '../records/ids.ts';
import type { RecordText } from '../records/record-text.ts';
import type { ShownRecord } from './shown-record.ts';

/** A request's later records are hidden for this long, and within this many lines of the feed. */
export const REQUEST_MS = 10_000;
export const REQUEST_LINES = 2000;

const ERROR_RANK = rankOf('error');

export interface RequestRule {
  name: string;
  query: Query;
}

/** A record that opened a request, or the note that its source started again. */
interface Mark {
  seq: number;
  time: number;
}

/** The records that rules have found. They may be noted in any order, and more than once. */
export class RequestIndex {
  /** Each list is in the feed's order. */
  private readonly marks = new Map<string, Mark[]>();
  private readonly keysBySeq = new Map<number, string[]>();
  /** The last record noted of each stream. One that grows keeps the time of its first line. */
  private readonly newest = new Map<string, Mark>();

  /** Beyond `capacity` records, it forgets the one that was noted first. */
  constructor(private readonly capacity = Infinity) {}

  /**
   * Notes when a source starts, which ends its open requests: ids such as `req-1` begin again with
   * each run.
   */
  noteEvent({ origin, record }: ShownRecord): void {
    if (record.lines[0]?.startsWith('started '))
      this.keep({ seq: record.seq, time: 0 }, [origin.source]);
  }

  /** Takes a record that no other rule has changed yet. Gives the rule that hides it, if any. */
  note(shown: ShownRecord, time: number, rules: RequestRule[]): string | undefined {
    const { origin, record, original } = shown;
    const finders = rules.filter(({ query }) => query.test(shown));
    // A line that has not ended has no place in the feed yet.
    const mark = record.seq > 0 ? this.markFor(origin, record.seq, time) : undefined;
    const request = mark && requestOf(origin, original);
    const keyFor = ({ name }: RequestRule): string => `${request}\n${name}`;
    if (mark) this.keep(mark, request ? finders.map(keyFor) : []);

    const hider =
      finders[0] ??
      (mark && request ? rules.find((rule) => this.isOpen(keyFor(rule), origin, mark)) : undefined);
    return hider && !isFailure(shown) ? hider.name : undefined;
  }

  forget(seq: number): void {
    for (const key of this.keysBySeq.get(seq) ?? []) {
      const marks = this.marks.get(key) ?? [];
      marks.splice(placeOf(marks, seq), 1);
      if (marks.length === 0) this.marks.delete(key);
    }
    this.keysBySeq.delete(seq);
  }

  private markFor(origin: Origin, seq: number, time: number): Mark {
    const known = this.newest.get(streamKey(origin));
    const mark = known?.seq === seq ? known : { seq, time };
    this.newest.set(streamKey(origin), mark);
    return mark;
  }

  private keep(mark: Mark, keys: string[]): void {
    this.forget(mark.seq);
    if (keys.length === 0) return;
    this.keysBySeq.set(mark.seq, keys);
    for (const key of keys) {
      const marks = this.marks.get(key) ?? [];
      marks.splice(placeOf(marks, mark.seq), 0, mark);
      this.marks.set(key, marks);
    }
    if (this.keysBySeq.size > this.capacity) this.forget(this.keysBySeq.keys().next().value ?? 0);
  }

  private isOpen(key: string, { source }: Origin, { seq, time }: Mark): boolean {
    const opening = this.lastBefore(key, seq);
    if (!opening || seq - opening.seq > REQUEST_LINES || time - opening.time > REQUEST_MS)
      return false;
    return (this.lastBefore(source, seq)?.seq ?? 0) < opening.seq;
  }

  private lastBefore(key: string, seq: number): Mark | undefined {
    const marks = this.marks.get(key) ?? [];
    return marks[placeOf(marks, seq) - 1];
  }
}

const placeOf = (marks: Mark[], seq: number): number =>
  firstIndexWhere(marks, (mark) => mark.seq >= seq);

/**
 * A key for the request that a record belongs to. It includes the service and the pid, because
 * workers and the services of one Compose log each number their own requests.
 */
function requestOf(origin: Origin, text: RecordText): string | undefined {
  const id = requestIdOf(text);
  return id && [streamKey(origin), text.field('service'), text.field('pid'), id].join('\n');
}

/**
 * Whether a record is a failure, which `suppress_request` never hides. The status counts as well as
 * the level, because Fastify logs a 503 as info.
 */
const isFailure = ({ rank, original }: ShownRecord): boolean =>
  rank >= ERROR_RANK || Number(original.field('status')) >= 500;
