import { gistOf } from './message.ts';
import type { Place, ProblemDetails } from './problem.ts';
import type { Role } from './roles.ts';

/**
 * The most problems kept for a source, so that a log of all-different errors cannot fill the
 * memory.
 */
const MAX_PROBLEMS = 50;
const MAX_RECORDS = 20;

/** One error record, worked out. */
export interface Occurrence {
  role: Role;
  seq: number;
  time: number;
  message: string;
  place: Place | undefined;
  isThrown: boolean;
  /** The Compose service or the like that wrote it. */
  service: string | undefined;
  /** Works out the details. It is called only for a problem's first occurrence. */
  details(): Pick<ProblemDetails, 'lines' | 'ownPaths'>;
}

export interface Entry extends ProblemDetails, Pick<Occurrence, 'role' | 'isThrown' | 'service'> {
  /** What repeats have in common. */
  key: string;
  /**
   * - `current`: it has happened in this round of this run.
   * - `earlier`: it happened in a watcher's round before.
   * - `carried`: it happened in the run before this one of a crash loop.
   * - `mended`: a watcher has reported success since.
   */
  age: 'current' | 'earlier' | 'carried' | 'mended';
}

/**
 * The key by which repeats are recognised. It ignores numbers and ids, and also quoted values if
 * the error was thrown from a known place.
 */
function keyOf({ message, isThrown, place, service = '' }: Occurrence): string {
  const general = message.replace(/\b(?!TS\d|E\d{4}\b)[\w.-]*\d[\w-]*/g, '#');
  return `${service} ${isThrown && place ? general.replace(/'[^']*'|"[^"]*"/g, "''") : general}`;
}

/** A shorter message, such as "not found", could be about anything. */
const DISTINCT_LENGTH = 16;

const isAt = (place: Place | undefined, { file, line }: Entry): boolean =>
  !file || !place || (file === place.file && line === place.line);

/** One source's problems, with repeats folded. */
export class ProblemList {
  entries: Entry[] = [];

  constructor(private readonly source: string) {}

  add(occurrence: Occurrence): Entry {
    const { role, seq, time, message, place, isThrown, service } = occurrence;
    const key = keyOf(occurrence);
    let entry = this.entries.find((each) => each.key === key && isAt(place, each));
    // A problem that returns after it was mended counts as a new one.
    if (entry?.age === 'mended') this.remove((each) => each === entry);
    if (!entry || entry.age === 'mended') {
      const { source } = this;
      const counts = { count: 0, firstSeq: seq, lastSeq: seq, time, records: [] };
      const nowhere = { file: null, line: null, column: null };
      entry = {
        source,
        message,
        ...nowhere,
        ...counts,
        ...occurrence.details(),
        key,
        role,
        isThrown,
        service,
        age: 'current',
      };
      this.makeRoom();
      this.entries.push(entry);
    }
    Object.assign(entry, { lastSeq: seq, time, age: 'current' }, entry.file ? undefined : place);
    entry.count++;
    this.attach(entry, seq);
    return entry;
  }

  /**
   * The problem that an error tells again in other words, as when a library logs what it then throws.
   * A plain repeat is no retelling.
   */
  retoldBy(occurrence: Occurrence): Entry | undefined {
    const { message, place, service } = occurrence;
    const [gist, key] = [gistOf(message), keyOf(occurrence)];
    const near = this.entries.filter(
      (entry) =>
        entry.age === 'current' &&
        entry.role === 'error' &&
        entry.service === service &&
        isAt(place, entry),
    );
    if (gist.length < DISTINCT_LENGTH || near.some((entry) => entry.key === key)) return undefined;
    return near.find((entry) => gistOf(entry.message) === gist);
  }

  /** Lets a retelling speak for its problem, if it says more. Gives whether it does. */
  reword(entry: Entry, occurrence: Occurrence): boolean {
    const { message, place, isThrown, seq, time } = occurrence;
    const saysMore =
      (place && !entry.file) || (isThrown && !entry.isThrown && (place || !entry.file));
    this.attach(entry, seq);
    Object.assign(entry, { lastSeq: seq, time });
    if (saysMore)
      Object.assign(
        entry,
        { message, isThrown, key: keyOf(occurrence) },
        place,
        occurrence.details(),
      );
    return Boolean(saysMore);
  }

  /** Notes a record that belongs to a problem, and is no repeat of it. */
  attach({ records }: Entry, seq: number): void {
    if (records.at(-1) !== seq && records.push(seq) > MAX_RECORDS) records.shift();
  }

  /** Takes back an occurrence, which has turned out to be something else. */
  retract(entry: Entry, seq: number): void {
    entry.records = entry.records.filter((each) => each !== seq);
    if (--entry.count === 0) this.remove((each) => each === entry);
    else if (entry.lastSeq === seq) entry.lastSeq = entry.records.at(-1) ?? entry.firstSeq;
  }

  remove(isGone: (entry: Entry) => boolean): void {
    this.entries = this.entries.filter((entry) => !isGone(entry));
  }

  /**
   * Drops a problem from the middle of a full list. The first ones stay, as they often cause the
   * rest.
   */
  private makeRoom(): void {
    if (this.entries.length >= MAX_PROBLEMS) this.entries.splice(MAX_PROBLEMS / 2, 1);
  }
}
