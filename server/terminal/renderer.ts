import { EventDecoder } from '../../shared/feed/events.ts';
import type { Chunk } from '../../shared/log/chunk.ts';
import { rankOf, type Level } from '../../shared/log/level.ts';
import { visibleText } from '../../shared/log/styled-text.ts';
import type { Gap, UnfinishedLine } from '../../shared/protocol.ts';
import { Query } from '../../shared/query/query.ts';
import type { RuleObserver } from '../../shared/rules/compile.ts';
import { Pipeline, type ShownLine } from '../../shared/rules/pipeline.ts';
import type { RuleSet } from '../../shared/rules/rule-set.ts';
import { engines } from '../engines.ts';
import { createFormatter, type Appearance } from './line-format.ts';
import { SharedBuffer } from './shared-buffer.ts';

export interface Lens extends Appearance {
  rules: RuleSet;
  /** Show only these sources. */
  only?: string[];
  minimumLevel?: Level;
  /** A valid query. */
  query?: string;
}

export interface RenderedLine {
  /** Tells the streams of all sources apart. */
  origin: string;
  /** As it is printed, with no newline. */
  printed: string;
  /** Its message alone, with no colours. */
  text: string;
}

export interface Rendered {
  /** It is overwritten by the render after the next. */
  output: Uint8Array;
  lines: number;
  /** The first line of `output`, which may be one that was unfinished before. */
  first?: RenderedLine;
  /** Present if they have changed. */
  unfinished?: (RenderedLine & { volatile: boolean })[];
  gaps: Gap[];
}

type Lines = Omit<Chunk, 'count'>;

function* chunksIn(events: Uint8Array): Generator<Chunk> {
  for (const { type, data } of new EventDecoder().decode(events)) if (type === 'chunk') yield data;
}

/** Feed in, text for a terminal out. It lives in a worker, so that no rule can hold up a child. */
export class Renderer {
  private readonly decoder = new EventDecoder();
  private readonly outputs = [new SharedBuffer(), new SharedBuffer()] as const;
  private renders = 0;
  private readonly formatFor: ReturnType<typeof createFormatter>;

  private constructor(
    private readonly lens: Lens,
    private readonly pipeline: Pipeline,
    private readonly query: Query | undefined,
  ) {
    this.formatFor = createFormatter(lens);
  }

  static async create(
    lens: Lens,
    switchedOff: Set<string>,
    observer: RuleObserver,
  ): Promise<Renderer> {
    const pipeline = await Pipeline.compile(lens.rules, { engines, switchedOff, observer });
    return new Renderer(lens, pipeline, await Query.compile(lens.query ?? '', engines));
  }

  /** Renders whole events, and keeps at most the `last` lines of them. */
  render(events: Uint8Array, last = Infinity): Rendered {
    const output = this.outputs[this.renders++ % 2 === 0 ? 0 : 1];
    const result: Omit<Rendered, 'output'> = { lines: 0, gaps: [] };
    let kept: string[] = [];
    this.pipeline.prepare(() => chunksIn(events));
    // One chunk at a time, so that its strings die young.
    for (const { type, data } of this.decoder.decode(events)) {
      if (type === 'gap') result.gaps.push(data);
      if (type === 'unfinished') result.unfinished = this.renderUnfinished(data);
      if (type !== 'chunk') continue;
      const { printed, first } = this.renderLines(data);
      if (last === Infinity) output.append(printed.join(''));
      else kept = kept.concat(printed).slice(-last);
      result.lines = Math.min(last, result.lines + printed.length);
      result.first ??= first;
    }
    output.append(kept.join(''));
    return { ...result, output: output.take() };
  }

  private renderUnfinished(lines: UnfinishedLine[]): Rendered['unfinished'] {
    if (this.lens.format !== 'log') return [];
    return lines.flatMap((line) => {
      const { first } = this.renderLines({ ...line, seq: 0 });
      return first ? { ...first, volatile: line.volatile } : [];
    });
  }

  private renderLines(chunk: Lines): { printed: string[]; first?: RenderedLine } {
    const printed: string[] = [];
    const { only, minimumLevel } = this.lens;
    if (only?.includes(chunk.source) === false) return { printed };
    const show = this.pipeline.lensFor(chunk);
    const format = this.formatFor(chunk);
    const { query } = this;
    const isWanted = ({ level, text }: ShownLine, raw: string): boolean => {
      if (!query && !minimumLevel) return true;
      const line = { ...chunk, rank: rankOf(level), text, original: () => visibleText(raw) };
      return line.rank >= rankOf(minimumLevel ?? 'debug') && (query?.test(line) ?? true);
    };
    let text: string | undefined;
    let { seq } = chunk;
    for (const raw of chunk.text.split('\n')) {
      const line = show(raw);
      if (line && isWanted(line, raw)) {
        printed.push(format(line, seq));
        text ??= line.text;
      }
      seq++;
    }
    if (text === undefined) return { printed };
    const origin = `${chunk.stream} ${chunk.source}`;
    return { printed, first: { origin, text, printed: printed[0]?.slice(0, -1) ?? '' } };
  }
}
