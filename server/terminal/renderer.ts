import { encodeEvent, EventDecoder } from '../../shared/feed/events.ts';
import { streamKey, type Chunk, type ChunkHeader } from '../../shared/log/chunk.ts';
import { rankOf, type Level } from '../../shared/log/level.ts';
import type { Gap, UnfinishedLine } from '../../shared/protocol.ts';
import { Query } from '../../shared/query/query.ts';
import { isFoundBy, isListed } from '../../shared/query/streams.ts';
import { RecordQueue, type LineVisitor, type Patience } from '../../shared/records/record-queue.ts';
import { recordOfLine, type LogRecord } from '../../shared/records/record.ts';
import type { RuleObserver } from '../../shared/rules/compile.ts';
import { Pipeline, type Show } from '../../shared/rules/pipeline.ts';
import type { RuleSet } from '../../shared/rules/rule-set.ts';
import type { ShownRecord } from '../../shared/rules/shown-record.ts';
import { engines } from '../engines.ts';
import { DayMarks } from './day-marks.ts';
import { createFormatter, type Appearance, type LineFormat } from './line-format.ts';
import { SharedBuffer } from './shared-buffer.ts';

export interface PrintSettings extends Appearance {
  rules: RuleSet;
  /** Show only these sources. */
  only?: string[];
  minimumLevel?: Level;
  /** Show only the records that match this query, which must be valid. */
  query?: string;
  /** The time that a `since:5m` in the query counts back from. */
  now?: number;
  /** With this, the date is printed where the day changes. `last` is when the line before was written. */
  days?: { last?: number };
}

export interface RenderedLine {
  /** Tells the streams of all sources apart. */
  origin: string;
  /** As it is printed, with no newline. */
  printed: string;
  /** Its message alone, with no colours. */
  text: string;
}

export interface RenderOptions {
  /** Which unfinished records to keep back for the next batch. */
  patience: Patience;
  /** The lines up to this one are only read, to learn where records begin. */
  after?: number;
}

export interface Rendered {
  /** The text to print. Its memory is overwritten by the render after the next. */
  output: Uint8Array;
  /** The first line of `output`, which may be one that was unfinished before. */
  first?: RenderedLine;
  /** The lines that have not ended yet. This is present only if they have changed. */
  unfinished?: (RenderedLine & { volatile: boolean })[];
  gaps: Gap[];
  /** The events of the lines that are kept back. A worker that replaces this one needs them again. */
  held: string;
}

/** How far one stream's present record has been printed. */
interface Progress {
  record?: LogRecord;
  /** What the rules and the query made of it when it had `size` lines. Absent if it is not wanted. */
  shown?: ShownRecord;
  size: number;
  /** The sequence numbers of its lines that were passed over. A later line may yet make it wanted. */
  skipped: number[];
}

function* chunksIn(events: Uint8Array): Generator<Chunk> {
  for (const { type, data } of new EventDecoder().decode(events)) if (type === 'chunk') yield data;
}

const readingRules = ({ root, loggers }: RuleSet): string =>
  JSON.stringify(
    [{ source: '', ...root }, ...loggers].flatMap(({ source, format, firstLine, stderrLevel }) =>
      (format ?? firstLine ?? stderrLevel) ? [source, format, firstLine, stderrLevel] : [],
    ),
  );

/**
 * Turns the feed's events into text for a terminal. It lives in a worker, so that no rule can hold
 * up a child.
 */
export class Renderer {
  private readonly decoder = new EventDecoder();
  private readonly outputs = [new SharedBuffer(), new SharedBuffer()] as const;
  private renders = 0;
  private readonly formatFor: ReturnType<typeof createFormatter>;
  /** Half of a JSON object cannot be read, so an unfinished line is shown as it is written. */
  private readonly unfinishedFormatFor: ReturnType<typeof createFormatter>;
  private readonly queue: RecordQueue;
  private readonly days: DayMarks | undefined;
  private readonly progress: Map<string, Progress>;

  private constructor(
    private readonly settings: PrintSettings,
    private readonly pipeline: Pipeline,
    private readonly query: Query | undefined,
    earlier: Renderer | undefined,
  ) {
    this.formatFor = createFormatter(settings);
    this.unfinishedFormatFor = createFormatter({ ...settings, pretty: false });
    this.queue = earlier?.queue ?? new RecordQueue((origin) => pipeline.readingOf(origin));
    this.days = earlier?.days ?? (settings.days && new DayMarks(settings, settings.days.last));
    this.progress = earlier?.progress ?? new Map();
    if (earlier && readingRules(earlier.settings.rules) !== readingRules(settings.rules))
      this.queue.restart((origin) => pipeline.readingOf(origin));
  }

  /**
   * Makes a renderer, which goes on with the records that an `earlier` one was in the middle of.
   */
  static async create(
    settings: PrintSettings,
    switchedOff: Set<string>,
    observer: RuleObserver,
    earlier?: Renderer,
  ): Promise<Renderer> {
    const pipeline = await Pipeline.compile(settings.rules, { engines, switchedOff, observer });
    return new Renderer(
      settings,
      pipeline,
      await Query.compile(settings.query ?? '', engines, settings.sources, settings.now),
      earlier,
    );
  }

  /** Renders whole events. */
  render(events: Uint8Array, { patience, after = 0 }: RenderOptions): Rendered {
    const output = this.outputs[this.renders++ % 2 === 0 ? 0 : 1];
    const result: Omit<Rendered, 'output' | 'held'> = { gaps: [] };
    const { queue, days } = this;
    let printed = '';
    const visit = this.visitor(after, (line, chunk, text) => {
      const mark = days?.before(chunk.time) ?? '';
      printed += mark ? mark + line : line;
      result.first ??= { origin: streamKey(chunk), text, printed: mark + line.slice(0, -1) };
    });
    const drain = (now: Patience): void => {
      queue.drain(now, visit);
      output.append(printed);
      printed = '';
    };

    this.pipeline.prepare(() => chunksIn(events));
    // Chunks are handled one at a time, so that their strings are short-lived and cheap to collect.
    for (const { type, data } of this.decoder.decode(events)) {
      if (type === 'gap') result.gaps.push(data);
      if (type === 'unfinished') result.unfinished = this.renderUnfinished(data);
      if (type !== 'chunk' || !this.shows(data) || !isListed(data, this.query)) continue;
      queue.add(data);
      drain('any');
    }
    drain(patience);
    const held = queue.waiting.map((data) => encodeEvent({ type: 'chunk', data })).join('');
    return { ...result, held, output: output.take() };
  }

  private shows({ source }: Pick<Chunk, 'source'>): boolean {
    return this.settings.only?.includes(source) ?? true;
  }

  private wanted(shown: ShownRecord | undefined): ShownRecord | undefined {
    const { query, settings } = this;
    if (!shown || (settings.minimumLevel && shown.rank < rankOf(settings.minimumLevel)))
      return undefined;
    return isFoundBy(query, shown) ? shown : undefined;
  }

  /** Prints each line whose record is wanted. */
  private visitor(
    after: number,
    print: (line: string, chunk: ChunkHeader, text: string) => void,
  ): LineVisitor {
    let current: { chunk: Chunk; show: Show; format: LineFormat; progress: Progress } | undefined;
    return (chunk, seq, record, place) => {
      if (current?.chunk !== chunk) {
        const progress = this.progress.get(streamKey(chunk)) ?? { size: 0, skipped: [] };
        this.progress.set(streamKey(chunk), progress);
        current = {
          chunk,
          progress,
          show: this.pipeline.showFor(chunk),
          format: this.formatFor(chunk),
        };
      }
      const { show, format, progress } = current;
      const { skipped } = progress;
      if (record !== progress.record && skipped.length > 0) skipped.length = 0;
      if (seq <= after) return;
      if (record !== progress.record || record.lines.length !== progress.size) {
        progress.record = record;
        progress.size = record.lines.length;
        progress.shown = this.wanted(show(record));
      }
      const { shown } = progress;
      if (!shown) return void skipped.push(seq);
      for (let back = skipped.length; back >= 0; back--) {
        const text = shown.lines[place - back];
        const own = back === 0 ? seq : (skipped.at(-back) ?? seq);
        if (text !== undefined) print(format(shown, place - back, own), chunk, text);
      }
      if (skipped.length > 0) skipped.length = 0;
    };
  }

  private renderUnfinished(lines: UnfinishedLine[]): Rendered['unfinished'] {
    const { settings, pipeline } = this;
    if (settings.format !== 'log') return [];
    return lines.flatMap((line) => {
      const record = recordOfLine(line, pipeline.readingOf(line), line.text);
      const shown = this.shows(line) && this.wanted(pipeline.showFor(line)(record));
      if (!shown) return [];
      const printed = this.unfinishedFormatFor(line)(shown, 0, 0).slice(0, -1);
      return {
        origin: streamKey(line),
        text: shown.lines[0] ?? '',
        printed,
        volatile: line.volatile,
      };
    });
  }
}
