// This folder turns error records into a short list of distinct problems, whose type is in
// problem.ts. Start here: `SourceProblems` follows one source's records and notes, and keeps the
// problems of its current run. occurrence.ts describes each error with the help of cause.ts and
// roles.ts, problem-list.ts folds repeats, and signals.ts and outages.ts recognise a recovery.
// stack.ts and editors.ts are for showing a problem.
import { isTelemetry, type ChunkHeader } from '../log/chunk.ts';
import { isErrorLevel } from '../log/level.ts';
import { withoutPrefix } from '../records/prefix.ts';
import type { LogRecord } from '../records/record.ts';
import type { Show } from '../rules/pipeline.ts';
import { LastLines } from './last-lines.ts';
import { shortened } from './message.ts';
import { readNote } from './notes.ts';
import { isFailedJob, occurrenceOf, serviceOf, type Locator } from './occurrence.ts';
import { ProblemList, type Entry, type Occurrence } from './problem-list.ts';
import { summaryOf } from './problem.ts';
import { BadGateways, ServedPort } from './outages.ts';
import { isFromTsc, signalIn, type Signal } from './signals.ts';
import { echoesAnError, isTelemetryProblem, TracedErrors } from './telemetry.ts';

/** An error and the 5xx line of its request come this close together, in either order. */
const REQUEST_MS = 2000;

/**
 * A run in a crash loop has recovered once it outlasts the run before by `marginMs`, or has lasted
 * `mostMs`.
 */
const RECOVERY = { marginMs: 1500, mostMs: 10_000 };

const MAX_ROUTES = 100;

/** An occurrence that has been counted, and may have to be taken back. */
interface Counted {
  entry: Entry;
  seq: number;
  time: number;
}

export class SourceProblems {
  readonly port = new ServedPort();
  private readonly list: ProblemList;
  private readonly lastLines = new LastLines();
  private readonly traced = new TracedErrors();
  private run = { start: 0, isOver: false, hasFailed: false, restarts: false };
  /** Until when the problems of a crash loop's last run still count. */
  private carriedUntil = 0;
  private lastRunMs = 0;
  /** Each stream's newest record, which may yet grow. */
  private readonly newest = new Map<string, { record: LogRecord; counted?: Counted }>();
  /**
   * The latest error and the latest 5xx line that have no partner yet. A 5xx line that was put down to
   * a known problem has `foreseen` that problem's next repeat.
   */
  private lone: { error?: Counted; request?: Counted & { route: string }; foreseen?: Counted } = {};
  /** The problem that each failing route has led to. */
  private readonly routes = new Map<string, Entry>();
  private readonly badGateways: BadGateways;
  /** ESLint names a file once, above its errors. */
  private heading: string | undefined;
  private before: LogRecord | undefined;
  /** A last line that stands in for an error. The error itself may yet come, on the other stream. */
  private standIn: Entry | undefined;

  constructor(
    source: string,
    private readonly locate: Locator,
  ) {
    this.list = new ProblemList(source);
    this.badGateways = new BadGateways(this.list);
  }

  /** When the list will change by itself, if it will. */
  get changesAt(): number | undefined {
    const isWaiting = !this.run.isOver && this.list.entries.some(({ age }) => age === 'carried');
    return isWaiting ? this.carriedUntil : undefined;
  }

  /** Whether its last run has ended in failure. */
  get hasFailed(): boolean {
    return this.run.hasFailed;
  }

  /** The current problems, with the likeliest cause first. */
  problems(now: number, hasFailed = this.run.hasFailed): Entry[] {
    const shown = this.list.entries.filter(
      ({ age }) => age !== 'mended' && (age !== 'carried' || now < this.carriedUntil),
    );
    const own = shown.filter(({ role }) => role !== 'summary');
    // What was thrown last is what ended the run.
    const thrown = own.filter(({ isThrown }) => isThrown).sort((a, b) => a.lastSeq - b.lastSeq);
    const fatal = hasFailed ? thrown.at(-1) : undefined;
    const weight = (entry: Entry): number =>
      (entry.age === 'carried' ? -8 : 0) +
      (entry === fatal ? 4 : 0) +
      (entry.role === 'error' ? 2 : 0) +
      (entry.file ? 1 : 0);
    return own.length > 0 ? own.sort((a, b) => weight(b) - weight(a)) : shown.slice(0, 1);
  }

  /** Why the run has failed, in the moment before the note that says so. */
  causeOfFailure(description: string, time: number): Entry | undefined {
    this.settleFailure(description, undefined, time);
    return this.problems(time, true).find(({ age }) => age !== 'carried');
  }

  /** Takes a record. It may be given again, if it has grown since. */
  read(header: ChunkHeader, record: LogRecord, show: Show): void {
    if (header.stream === 'event') return this.readNote(record, header.time);
    if (isTelemetry(header)) return this.readTelemetry(header, record, show);
    if (this.run.isOver) this.beginRun(header.time);
    const earlier = this.newest.get(header.stream);
    const isAgain = earlier?.record === record;
    if (isAgain && earlier.counted) this.list.retract(earlier.counted.entry, record.seq);
    if (!isAgain) this.before = earlier?.record;
    this.lastLines.add(record, show);

    const first = record.lines[0] ?? '';
    const shown = isErrorLevel(record.level) || isFailedJob(record) ? show(record) : undefined;
    const counted =
      shown &&
      this.count(
        occurrenceOf(shown, header.time, this.locate, {
          heading: this.heading,
          before: this.before,
        }),
        isAgain,
      );
    if (counted) this.traced.add(record, counted.entry.message);
    if (earlier) [earlier.record, earlier.counted] = [record, counted];
    else this.newest.set(header.stream, { record, counted });
    if (isAgain) return;
    if (!isErrorLevel(record.level)) {
      this.badGateways.read(record);
      this.port.printed(record.seq, header.time);
    }
    if (/\.\w{1,6}$/.test(first.slice(-7)) && /^\S+$/.test(withoutPrefix(first)))
      this.heading = withoutPrefix(first);
    const signal =
      signalIn(first) ?? (first.includes('| ') ? signalIn(withoutPrefix(first)) : undefined);
    if (signal?.kind === 'again') this.port.reloaded(record.seq, header.time);
    if (signal) this.follow(signal, serviceOf(first), header.time);
  }

  /** Reads a telemetry record. It may arrive after its run has ended, so it never begins a run. */
  private readTelemetry(header: ChunkHeader, record: LogRecord, show: Show): void {
    const shown = isTelemetryProblem(header, record) && show(record);
    if (!shown || echoesAnError(shown)) return;
    const occurrence = occurrenceOf(shown, header.time, this.locate, {});
    const isRepeat = this.traced.add(record, occurrence.message);
    if (header.stream === 'span' && (isRepeat || this.traced.claimPrinted(occurrence.message)))
      return;
    this.count(occurrence, false);
  }

  private count(occurrence: Occurrence, isAgain: boolean): Counted | undefined {
    const { role, seq, time, message } = occurrence;
    const { list, lone } = this;
    const isRecent = (other?: Counted): boolean =>
      other !== undefined && time - other.time < REQUEST_MS;
    const latest = list.entries.findLast(
      (entry) => entry.role === 'error' && entry.age === 'current',
    );
    if (role === 'boilerplate' || (role === 'summary' && latest))
      return void (latest && list.attach(latest, seq));

    if (role === 'request') {
      const route = message.replace(/\d+/g, '');
      if (lone.error && isRecent(lone.error)) return void this.pair(route, lone.error.entry, seq);
      const known = this.routes.get(route);
      if (known && known.age !== 'mended' && list.entries.includes(known)) {
        this.pair(route, known, seq);
        this.lone.foreseen = { entry: known, seq, time };
        return undefined;
      }
      if (isAgain && latest?.records.includes(seq)) return undefined;
      lone.request = { entry: list.add(occurrence), seq, time, route };
      this.badGateways.add(lone.request.entry);
      return lone.request;
    }

    // An error counts once however often it is told. The telling that says most holds that count.
    const retold = role === 'error' ? list.retoldBy(occurrence) : undefined;
    if (retold) return list.reword(retold, occurrence) ? { entry: retold, seq, time } : undefined;

    const counted = { entry: list.add(occurrence), seq, time };
    if (role !== 'error') return counted;
    list.remove((entry) => entry === this.standIn && entry !== counted.entry);
    this.standIn = undefined;
    const { request } = lone;
    if (request && isRecent(request)) {
      list.retract(request.entry, request.seq);
      this.pair(request.route, counted.entry, request.seq);
    } else if (lone.foreseen?.entry === counted.entry && isRecent(lone.foreseen)) {
      this.lone = {};
    } else if (!isAgain || lone.error?.seq === seq) {
      lone.error = counted;
    }
    return counted;
  }

  private pair(route: string, cause: Entry, requestSeq: number): void {
    if (this.routes.size >= MAX_ROUTES) this.routes.clear();
    this.routes.set(route, cause);
    this.list.attach(cause, requestSeq);
    this.lone = {};
  }

  private follow(
    { kind, isTypeCheck = false }: Signal,
    service: string | undefined,
    time: number,
  ): void {
    if (kind === 'crashed') return this.settleFailure('exited', undefined, time);
    const isConcerned = (entry: Entry): boolean =>
      entry.service === service &&
      (isTypeCheck ? isFromTsc(entry) : kind === 'again' || !isFromTsc(entry));
    if (kind === 'again') {
      this.list.remove(isConcerned);
      return this.lastLines.clear();
    }
    for (const entry of this.list.entries.filter(isConcerned))
      entry.age = kind === 'over' && entry.age === 'current' ? 'earlier' : 'mended';
  }

  private readNote({ lines: [text = ''], level, seq }: LogRecord, time: number): void {
    const note = readNote(text, level);
    if (note.kind === 'dismissed')
      return this.list.remove((entry) => summaryOf(entry) === note.summary);
    if (note.kind === 'started' || (note.kind !== 'other' && this.run.isOver && text !== 'stopped'))
      this.beginRun(time);
    if (note.kind === 'started') this.port.started(note.port, seq, time);
    if (note.kind === 'ready') {
      this.carriedUntil = 0;
      this.port.cameUp(seq);
    }
    if (note.kind !== 'ended' || this.run.isOver) return;

    if (note.failure) this.settleFailure(note.failure, seq, time);
    this.list.remove(({ age }) => age === 'carried');
    this.lastRunMs = time - this.run.start;
    this.run = {
      ...this.run,
      isOver: true,
      hasFailed: note.failure !== undefined,
      restarts: note.restarts,
    };
  }

  private beginRun(time: number): void {
    const isLoop = this.run.hasFailed && this.run.restarts;
    this.list.remove(({ age }) => !isLoop || age === 'mended');
    for (const entry of this.list.entries) entry.age = 'carried';
    this.carriedUntil = time + Math.min(this.lastRunMs + RECOVERY.marginMs, RECOVERY.mostMs);
    this.run = { start: time, isOver: false, hasFailed: false, restarts: false };
    this.lastLines.clear();
    this.newest.clear();
    this.standIn = undefined;
    this.lone = {};
  }

  /** Sees to it that a run that has failed has a problem. `seq` is that of the note, once there is one. */
  private settleFailure(description: string, seq: number | undefined, time: number): void {
    const { list } = this;
    const has = (...ages: Entry['age'][]): boolean =>
      list.entries.some(({ age }) => ages.includes(age));
    // One step's success does not make up for the failure of the step before it.
    if (!has('current', 'earlier'))
      for (const entry of list.entries) if (entry.age === 'mended') entry.age = 'current';
    if (
      list.entries.some(
        ({ age, role }) => (age === 'current' || age === 'earlier') && role !== 'request',
      )
    )
      return;

    const last = this.lastLines.mostTelling();
    // A timeout or a signal says more than a harmless last line does.
    if (last && (last.isTrouble || description.startsWith('exited'))) {
      this.standIn = list.add({
        ...occurrenceOf(last.shown, time, this.locate, {}),
        role: 'error',
      });
    } else if (seq !== undefined) {
      const details = (): Pick<Entry, 'lines' | 'ownPaths'> => ({ lines: [], ownPaths: [] });
      const message = shortened(description);
      list.add({
        role: 'error',
        seq,
        time,
        message,
        place: undefined,
        isThrown: false,
        service: undefined,
        details,
      });
    }
  }
}
