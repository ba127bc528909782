import { EventDecoder } from '../../shared/feed/events.ts';
import type { Chunk } from '../../shared/log/chunk.ts';
import type { RuleObserver } from '../../shared/rules/compile.ts';
import { Pipeline } from '../../shared/rules/pipeline.ts';
import type { RuleSet } from '../../shared/rules/rule-set.ts';
import { engines } from '../engines.ts';
import { lineFormatFor, type Appearance } from './line-format.ts';

export interface Lens extends Appearance {
  rules: RuleSet;
  /** Show only these sources. */
  only?: string[];
}

export interface Rendered {
  output: Uint8Array<ArrayBuffer>;
  lines: number;
  /** How many lines fell in gaps. */
  missing: number;
}

/** Feed in, text for a terminal out. It lives in a worker, so that no rule can hold up a child. */
export class Renderer {
  private readonly decoder = new EventDecoder();

  private constructor(
    private readonly lens: Lens,
    private readonly pipeline: Pipeline,
  ) {}

  static async create(
    lens: Lens,
    switchedOff: Set<string>,
    observer: RuleObserver,
  ): Promise<Renderer> {
    return new Renderer(
      lens,
      await Pipeline.compile(lens.rules, { engines, switchedOff, observer }),
    );
  }

  /** Renders whole events, and keeps at most the `last` lines of them. */
  render(events: Uint8Array, last = Infinity): Rendered {
    const pieces: Buffer[] = [];
    let [lines, missing] = [0, 0];
    for (const event of this.decoder.decode(events).reverse()) {
      if (event.type === 'gap') missing += event.data.count;
      if (event.type !== 'chunk' || lines === last) continue;
      const kept = this.renderChunk(event.data).slice(lines - last);
      pieces.push(Buffer.from(kept.join('')));
      lines += kept.length;
    }
    return { output: Buffer.concat(pieces.reverse()), lines, missing };
  }

  private renderChunk(chunk: Chunk): string[] {
    const lines: string[] = [];
    if (this.lens.only?.includes(chunk.source) === false) return lines;
    const show = this.pipeline.lensFor(chunk);
    const format = lineFormatFor(chunk, this.lens);
    let { seq } = chunk;
    for (const raw of chunk.text.split('\n')) {
      const line = show(raw);
      if (line) lines.push(format(line, seq));
      seq++;
    }
    return lines;
  }
}
