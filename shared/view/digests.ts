import type { Chunk } from '../log/chunk.ts';
import { rankOf } from '../log/level.ts';
import { mayContinueTrace, tracePart, type TracePart } from '../log/stack-trace.ts';
import { visibleText } from '../log/styled-text.ts';
import type { Pipeline } from '../rules/pipeline.ts';
import type { Block, LineBuffer } from './line-buffer.ts';
import { linesOf, searchTextOf, withLines, type SearchText } from './search-text.ts';

/** A line's mark is its level's rank, with these flags. */
export const RANK = 7;
export const FOLDED = 8;
export const HIDDEN = 16;
export const REWRITTEN = 32;

export const ERROR_RANK = rankOf('error');

/** Enough lines to tell whether a stack trace was under way. */
const CONTEXT_LINES = 6;

/** What the rules make of a chunk, kept so that a search need not run them again. */
export interface Digest extends SearchText {
  marks: Uint8Array;
  hidden: number;
  /** How many of the others are frames of stack traces. */
  folded: number;
}

/** Text that the last rules left alone serves the next ones too, so a new rule makes no second copy of the log. */
const unchanged = new WeakMap<Chunk, SearchText>();

/** Follows one stream's lines, and says which are frames that can be folded under a line above. */
class Folder {
  private part: TracePart | undefined;

  constructor(private hasHead: boolean) {}

  isFolded(text: string, isShown: boolean): boolean {
    this.part = tracePart(text, this.part);
    const isFrame = this.part !== undefined && this.part !== 'goroutine';
    const isFolded = isFrame && this.hasHead;
    this.hasHead = isShown || isFolded;
    return isFolded;
  }
}

/** The digests of a buffer's chunks under one pipeline, each made when it is first needed. */
export class Digests {
  /** How many lines each rule has hidden or changed. */
  readonly hits = new Map<string, number>();
  /** How many errors each source has had since `errorsAfter`. */
  readonly errors = new Map<string, number>();
  private readonly byChunk = new Map<Block, Digest>();
  private split: { chunk: Chunk; lines: string[] } | undefined;

  constructor(
    readonly buffer: LineBuffer,
    readonly pipeline: Pipeline,
    private readonly errorsAfter: number,
  ) {}

  of(chunk: Chunk): Digest {
    let digest = this.byChunk.get(chunk);
    if (!digest) this.byChunk.set(chunk, (digest = this.digest(chunk)));
    return digest;
  }

  /** A line as the rules show it. Asking for the lines of one chunk in a row is quick. */
  textOf(chunk: Chunk, seq: number): string {
    if (this.split?.chunk !== chunk) this.split = { chunk, lines: linesOf(this.of(chunk)) };
    return this.split.lines[seq - chunk.seq] ?? '';
  }

  forget(evicted: Block[]): void {
    for (const block of evicted) this.byChunk.delete(block);
  }

  private digest(chunk: Chunk): Digest {
    const { hits } = this;
    this.pipeline.prepare(() => [chunk]);
    const show = this.pipeline.lensFor(chunk, (rule) => hits.set(rule, (hits.get(rule) ?? 0) + 1));
    // Rules match visible text, so its colours can wait until a row is drawn.
    const original = unchanged.get(chunk) ?? searchTextOf(chunk);
    const lines = linesOf(original);
    const changed = new Map<number, string>();
    const marks = new Uint8Array(lines.length);
    const folder = this.folderFor(chunk, lines[0] ?? '');
    let [hidden, folded, errors] = [0, 0, 0];
    for (let index = 0; index < lines.length; index++) {
      const raw = lines[index] ?? '';

      const line = show(raw);
      const isFolded = folder.isFolded(line?.text ?? raw, line !== undefined);
      if (!line) {
        marks[index] = HIDDEN | (isFolded ? FOLDED : 0);
        hidden++;

        continue;
      }
      const rank = rankOf(line.level);
      marks[index] = rank | (isFolded ? FOLDED : 0) | (line.text === raw ? 0 : REWRITTEN);
      if (isFolded) folded++;
      else if (rank >= ERROR_RANK) errors++;
      if (line.text !== raw) changed.set(index, line.text.replaceAll('\n', ' '));
    }
    if (errors > 0 && chunk.seq > this.errorsAfter) {
      this.errors.set(chunk.source, (this.errors.get(chunk.source) ?? 0) + errors);
    }
    if (changed.size === 0) unchanged.set(chunk, original);
    else unchanged.delete(chunk);
    return { ...withLines(original, changed), marks, hidden, folded };
  }

  /** A trace that is written line by line comes in many chunks. */
  private folderFor(chunk: Chunk, firstLine: string): Folder {
    const context: { raw: string; chunk: Chunk }[] = [];
    let before = mayContinueTrace(firstLine) ? this.buffer.sameStream(chunk, -1) : undefined;
    for (; before && context.length < CONTEXT_LINES; before = this.buffer.sameStream(before, -1)) {
      const origin = before;
      context.unshift(
        ...before.text
          .split('\n')
          .slice(-CONTEXT_LINES)
          .map((raw) => ({ raw, chunk: origin })),
      );
    }
    const folder = new Folder(context.length >= CONTEXT_LINES);
    for (const { raw, chunk: origin } of context) {
      folder.isFolded(visibleText(raw), this.pipeline.lensFor(origin)(raw) !== undefined);
    }
    return folder;
  }
}
