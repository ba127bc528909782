// The server's half of a search of history. It reads a range, and leaves out the chunks that cannot match.
import { firstIndexWhere } from '../../shared/log/binary-search.ts';
import type { SeqRange } from '../../shared/log/chunk.ts';
import { isTimely, type Narrowing, type SourceNarrowing } from '../../shared/search/narrowing.ts';
import { WordFinder } from '../../shared/search/word-finder.ts';
import { headerOf, type Frame } from '../feed/frame.ts';
import {
  bytesOfSegment,
  describeDamage,
  isDamaged,
  listSegments,
  parseSegment,
  type Segment,
} from '../feed/history/segment.ts';
import { ScreenedFeed } from '../feed/secrets/screened-feed.ts';
import type { SecretScreen } from '../feed/secrets/secret-screen.ts';
import { linesStart, withContext, type Entry } from './context.ts';

export interface NarrowerOptions {
  directory: string;
  isBeingWritten: boolean;
  /** With this, secrets are hidden before any word is looked for. So no search can confirm a guess at one. */
  screen?: SecretScreen;
  warn(message: string): void;
}

/** A file of the history, and what has been learnt of it. */
interface Loaded {
  segment: Segment;
  /** The memory that it was read into, for the next file to use. */
  room: Buffer;
  bytes: Buffer;
  entries?: Entry[];
  isPassedOver?: boolean;
}

/** The size of the buffer that a history file is read into. A full file is a little over 1 MB. */
const ROOM_BYTES = 1200 * 1024;

/** V8 maps fresh pages for every string over 128 kB, so a file is decoded in smaller pieces. */
const PIECE_BYTES = 64 * 1024;

function mayBeIn(finder: WordFinder, bytes: Buffer, from = 0): boolean {
  for (let start = from, end; start < bytes.length; start = end) {
    end = bytes.indexOf('\n', start + PIECE_BYTES) + 1 || bytes.length;
    if (finder.mayBeIn(bytes.toString(finder.isAscii ? 'latin1' : 'utf8', start, end))) return true;
  }
  return false;
}

/**
 * Reads ranges of history for one search, and skips what cannot match. It is fastest when the
 * ranges come in order, forwards or backwards.
 */
export class Narrower {
  /** The files that the last range needed. A quiet source's file may span many ranges. */
  private readonly recent = new Map<Segment, Loaded>();
  private readonly freeRooms: Buffer[] = [];
  private readonly segments: Map<string, Segment[]>;
  private readonly finders: Map<string, WordFinder | undefined>;

  constructor(
    private readonly narrowing: Narrowing,
    private readonly options: NarrowerOptions,
  ) {
    this.segments = listSegments(options.directory);
    this.finders = new Map(
      narrowing.map(({ name, words }) => [name, words && new WordFinder(words)]),
    );
  }

  /**
   * The frames of a range that may match, in the feed's order. They are valid until the next call.
   * Some lie outside the range, to make its records whole.
   */
  framesIn(range: SeqRange): Frame[] {
    const wanted = this.narrowing.map((source) => ({
      source,
      segments: this.segmentsFor(source, range),
    }));
    const needed = new Set(wanted.flatMap(({ segments }) => segments));
    for (const [segment, { room }] of this.recent) {
      if (!needed.has(segment) && this.recent.delete(segment)) this.freeRooms.push(room);
    }
    return wanted
      .flatMap(({ source, segments }) =>
        this.narrow(
          source,
          segments.map((each) => this.load(each)),
          range,
        ),
      )
      .sort((a, b) => a.seq - b.seq);
  }

  /** A source's files that have the range, and one more on each side for the records that cross its ends. */
  private segmentsFor({ name, from = 0 }: SourceNarrowing, range: SeqRange): Segment[] {
    const segments = this.segments.get(name) ?? [];
    const after = (seq: number): number =>
      firstIndexWhere(segments, ({ firstSeq }) => firstSeq > seq);
    if (from > range.to || after(range.to) === 0) return [];
    return segments.slice(Math.max(0, after(range.from) - 2), after(range.to) + 1);
  }

  private load(segment: Segment): Loaded {
    const known = this.recent.get(segment);
    if (known) return known;
    const room = this.freeRooms.pop() ?? Buffer.allocUnsafeSlow(ROOM_BYTES);
    const file = { segment, room, bytes: bytesOfSegment(segment, room) };
    this.recent.set(segment, file);
    return file;
  }

  private narrow(source: SourceNarrowing, files: Loaded[], range: SeqRange): Frame[] {
    const { screen } = this.options;
    const finder = this.finders.get(source.name);
    // Most files lack a rare word, and need not be taken apart. One with a secret always is, so that
    // the time that a search takes says nothing about what the secret is.
    const isPassedOver = (file: Loaded): boolean =>
      (file.isPassedOver ??=
        finder !== undefined &&
        (screen?.isClean(file.bytes) ?? true) &&
        !mayBeIn(finder, file.bytes));
    if (files.every(isPassedOver)) return [];

    const screened = screen && new ScreenedFeed(screen, () => true);
    const streams = new Map<string, Entry[]>();
    const hopeless = new Set<Entry>();
    for (const [index, file] of files.entries()) {
      if (files.slice(Math.max(0, index - 1), index + 2).every(isPassedOver)) continue;
      for (const stored of this.entriesOf(file)) {
        const entry = screened
          ? { header: stored.header, frame: screened.frame(stored.frame) }
          : stored;
        if (isPassedOver(file)) hopeless.add(entry);
        const stream = streams.get(entry.header.stream) ?? [];
        streams.set(entry.header.stream, stream);
        stream.push(entry);
      }
    }
    const isCandidate = (entry: Entry): boolean =>
      !hopeless.has(entry) &&
      isTimely(source, entry.header) &&
      (!finder || mayBeIn(finder, entry.frame.bytes, linesStart(entry.frame)));
    const kept = [...streams.values()].flatMap((entries) =>
      withContext(entries, range, source, isCandidate),
    );
    // A restart ends every request that `suppress_request` is following, so Jaffle's notes are kept
    // too.
    const notes = source.hidesRequests && kept.length > 0 ? (streams.get('event') ?? []) : [];
    return [...new Set([...kept, ...notes])].map(({ frame }) => frame);
  }

  private entriesOf(file: Loaded): Entry[] {
    if (file.entries) return file.entries;
    const contents = parseSegment(file.bytes);
    if (isDamaged(contents, this.options.isBeingWritten))
      this.options.warn(describeDamage(file.segment));
    return (file.entries = contents.frames.flatMap((frame) => {
      const header = headerOf(frame);
      return header ? { frame, header } : [];
    }));
  }
}
