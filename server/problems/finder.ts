import { EventDecoder } from '../../shared/feed/events.ts';
import type { Chunk } from '../../shared/log/chunk.ts';
import { refusedPortIn } from '../../shared/problems/outages.ts';
import type { Entry } from '../../shared/problems/problem-list.ts';
import type { ProblemDetails } from '../../shared/problems/problem.ts';
import { SourceProblems } from '../../shared/problems/source-problems.ts';
import { mentionsException } from '../../shared/problems/telemetry.ts';
import type { WrittenPlace } from '../../shared/records/places.ts';
import { RecordQueue, type Patience } from '../../shared/records/record-queue.ts';
import type { LogRecord } from '../../shared/records/record.ts';
import type { RuleObserver } from '../../shared/rules/compile.ts';
import { Pipeline, type Show } from '../../shared/rules/pipeline.ts';
import { engines } from '../engines.ts';
import { FileLocator } from './file-locator.ts';
import type { FinderSettings } from './settings.ts';

const withoutWorkings = ({
  key,
  age,
  role,
  isThrown,
  service,
  ...details
}: Entry): ProblemDetails => details;

/**
 * Turns the feed's events into problems. It lives in a worker, so that neither a flood nor a rule
 * can hold up a child.
 */
export class ProblemFinder {
  private readonly decoder = new EventDecoder();
  private readonly queue: RecordQueue;
  private readonly files: FileLocator;
  private readonly sources = new Map<string, SourceProblems>();
  /** How many lines each record of several had when it was last read. */
  private readonly sizes = new WeakMap<LogRecord, number>();

  private constructor(
    private readonly settings: FinderSettings,
    private readonly pipeline: Pipeline,
  ) {
    this.queue = new RecordQueue((origin) => pipeline.readingOf(origin));
    this.files = new FileLocator(settings.directory);
  }

  static async create(
    settings: FinderSettings,
    switchedOff: Set<string>,
    observer: RuleObserver,
  ): Promise<ProblemFinder> {
    return new ProblemFinder(
      settings,
      await Pipeline.compile(settings.rules, { engines, switchedOff, observer }),
    );
  }

  /** When the problems will next change with no new line. */
  get changesAt(): number | undefined {
    const now = Date.now();
    const times = [...this.sources.values()].flatMap(({ changesAt = 0 }) =>
      changesAt > now ? changesAt : [],
    );
    return times.length > 0 ? Math.min(...times) : undefined;
  }

  /** Reads whole events. */
  read(events: Uint8Array, patience: Patience): void {
    for (const { type, data } of this.decoder.decode(events)) {
      if (type !== 'chunk' || (data.stream === 'span' && !mentionsException(data.text))) continue;
      this.queue.add(data);
      this.drain('any');
    }
    this.drain(patience);
  }

  problems(): ProblemDetails[] {
    const now = Date.now();
    const all = [...this.sources.values()];
    const isMended = (source: SourceProblems, { message, lastSeq }: Entry): boolean => {
      // A source that a refusal has killed keeps that as its cause, since it is still down.
      const port = source.hasFailed ? undefined : refusedPortIn(message);
      return !!port && all.some((other) => other !== source && other.port.isBack(port, lastSeq));
    };
    return all.flatMap((source) =>
      source
        .problems(now)
        .filter((entry) => !isMended(source, entry))
        .map(withoutWorkings),
    );
  }

  causeOfFailure(source: string, description: string): ProblemDetails | undefined {
    const entry = this.problemsOf(source).causeOfFailure(description, Date.now());
    return entry && withoutWorkings(entry);
  }

  /** The project's file that a source's log means, if there is one. */
  find(source: string, place: WrittenPlace): string | undefined {
    return this.files.find(place, this.folderOf(source));
  }

  private folderOf(source: string): string {
    const { folders, directory } = this.settings;
    return (Object.hasOwn(folders, source) && folders[source]) || directory;
  }

  private problemsOf(source: string): SourceProblems {
    let problems = this.sources.get(source);
    if (!problems)
      this.sources.set(
        source,
        (problems = new SourceProblems(source, this.files.locatorFor(this.folderOf(source)))),
      );
    return problems;
  }

  private drain(patience: Patience): void {
    let current: { chunk: Chunk; show: Show; problems: SourceProblems } | undefined;
    this.queue.drain(patience, (chunk, _, record, place) => {
      const size = record.lines.length;
      // A record is read at its first line, and again only if it has grown since.
      if (place > 0 && this.sizes.get(record) === size) return;
      if (size > 1) this.sizes.set(record, size);
      if (current?.chunk !== chunk)
        current = {
          chunk,
          show: this.pipeline.showFor(chunk),
          problems: this.problemsOf(chunk.source),
        };
      current.problems.read(chunk, record, current.show);
    });
  }
}
