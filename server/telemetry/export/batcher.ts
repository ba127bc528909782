// Makes one export's requests, for one signal, from the feed's events. It lives in a worker.
import { EventDecoder } from '../../../shared/feed/events.ts';
import { lastSeqOf } from '../../../shared/log/chunk.ts';
import type { KnownSource } from '../../../shared/query/context.ts';
import { Query } from '../../../shared/query/query.ts';
import type { RuleObserver } from '../../../shared/rules/compile.ts';
import { Pipeline } from '../../../shared/rules/pipeline.ts';
import type { RuleSet } from '../../../shared/rules/rule-set.ts';
import { HitReader, type Hit } from '../../../shared/search/hits.ts';
import { engines } from '../../engines.ts';
import { encodeRequest } from '../otlp/from-records.ts';
import type { Signal } from '../otlp/schema.ts';

/** Collectors commonly take 4 MB in a request, and a record grows as it is encoded. */
const MAX_REQUEST = { records: 2000, characters: 1_000_000 };

export interface BatcherSettings {
  signal: Signal;
  rules: RuleSet;
  sources: KnownSource[];
  only?: string[];
  query?: string;
  /** The last line that has been dealt with. */
  position: number;
}

export interface Batch {
  /**
   * The requests to send. Once one has been sent, every line up to its `position` is dealt with.
   */
  requests: { body: Uint8Array; count: number; position: number }[];
  /** The last line that is dealt with once the whole batch is, even if it has no request. */
  position: number;
  /** Lines that history no longer had, and spans that could not be read. */
  lost: number;
}

const seqOf = ({ shown }: Hit): number => shown.record.seq;

export class Batcher {
  private readonly reader: HitReader;
  private waiting: Hit[] = [];
  private readTo: number;

  private constructor(
    private readonly settings: BatcherSettings,
    pipeline: Pipeline,
    query: Query | undefined,
  ) {
    this.readTo = settings.position;
    this.reader = new HitReader(
      pipeline,
      { wantsSpans: true, finds: (record) => query?.test(record) ?? true },
      { from: 0, to: Infinity },
      (hit) => this.waiting.push(hit),
    );
  }

  static async create(
    settings: BatcherSettings,
    switchedOff: Set<string>,
    observer: RuleObserver,
  ): Promise<Batcher> {
    return new Batcher(
      settings,
      await Pipeline.compile(settings.rules, { engines, switchedOff, observer }),
      await Query.compile(settings.query ?? '', engines, settings.sources),
    );
  }

  /**
   * Reads some events, and gives the records of the call before. So a stack trace that is still being
   * printed goes out whole, and a line that is exported too goes out once.
   */
  read(events: Uint8Array): Batch {
    const { signal, only } = this.settings;
    const fresh = this.readTo + 1;
    let lost = 0;
    for (const { type, data } of new EventDecoder().decode(events)) {
      if (type === 'gap' || type === 'chunk') this.readTo = lastSeqOf(data);
      // Nothing says which signal the lines of a gap had. They are counted once.
      if (type === 'gap' && signal === 'logs') lost += data.count;
      if (type !== 'chunk' || (data.stream === 'span') !== (signal === 'traces')) continue;
      if (only?.includes(data.source) ?? true) this.reader.add(data);
    }
    this.reader.end(fresh);
    this.replacePrinted(fresh);

    const before = Math.min(fresh, this.reader.settledBefore);
    const due = this.waiting
      .filter((hit) => seqOf(hit) < before)
      .sort((a, b) => seqOf(a) - seqOf(b));
    this.waiting = this.waiting.filter((hit) => seqOf(hit) >= before);
    const requests = [...piecesOf(due)].map(({ hits, position }) => {
      const request = encodeRequest(signal, hits);
      lost += hits.length - request.count;
      // The body is copied, so that only its own bytes cross to the other thread, and not the pool
      // that they are in.
      return { ...request, body: new Uint8Array(request.body), position };
    });
    return { requests, position: before - 1, lost };
  }

  /**
   * Swaps printed lines for their echoes, the exported logs that repeat them, which also have the
   * trace and the attributes. If the printed line has gone out already, the echo is dropped.
   */
  private replacePrinted(fresh: number): void {
    const echoes = this.waiting.filter(
      (hit) => hit.chunks[0].stream === 'echo' && seqOf(hit) >= fresh,
    );
    if (echoes.length === 0) return;
    const printed = new Map<string, Hit[]>();
    for (const hit of this.waiting) {
      const key = `${hit.chunks[0].source} ${hit.shown.record.lines.join('\n')}`;
      const alike = printed.get(key) ?? [];
      printed.set(key, alike);
      alike.push(hit);
    }
    const replaced = new Set(
      echoes.map((echo) => {
        const key = `${echo.chunks[0].source} ${echo.shown.original.field('otel.printed')}`;
        return printed.get(key)?.shift() ?? echo;
      }),
    );
    this.waiting = this.waiting.filter((hit) => !replaced.has(hit));
  }
}

function* piecesOf(all: Hit[]): Generator<{ hits: Hit[]; position: number }> {
  let [hits, characters]: [Hit[], number] = [[], 0];
  for (const hit of all) {
    hits.push(hit);
    characters += hit.shown.record.lines.reduce((sum, { length }) => sum + length, 0);
    const isFull = hits.length >= MAX_REQUEST.records || characters >= MAX_REQUEST.characters;
    if (!isFull && hit !== all.at(-1)) continue;
    yield { hits, position: seqOf(hit) };
    [hits, characters] = [[], 0];
  }
}
