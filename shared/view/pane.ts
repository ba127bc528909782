import type { Gap, UnfinishedLine } from '../protocol.ts';
import { isListed } from '../query/streams.ts';
import { ERROR_RANK } from './held/digests.ts';
import { topOf, type Frame, type Viewport } from './frame.ts';
import type { SearchStatus } from './search/history-search.ts';
import { RowMaker } from './rows/rows.ts';
import type { Selection } from './selection.ts';

/** This many rows on each side of a paused reader are kept from eviction, even in a flood. */
const KEPT_ROWS = 2000;

/**
 * The least time between frames that change only the counts. Each frame costs the page a layout and
 * a paint, which slows the search itself.
 */
const COUNTING_INTERVAL_MS = 150;

/** Rows drawn beyond the screen that are enough for the first notch of a wheel. */
const SMALL_MARGIN = 6;

export interface PaneHost {
  unfinished: UnfinishedLine[];
  hasEarlier: boolean;
}

/** One scrolling log: a selection, and the part of it that is on screen. */
export class Pane {
  viewport: Viewport = { at: 'end', size: 50, open: [] };
  private current: { selection: Selection; rows: RowMaker } | undefined;
  /**
   * Changes with each selection. It starts at random, so that one worker's frames cannot pass for
   * another's.
   */
  private generation = Math.random();
  private shown:
    | { at: number; isFull: boolean; hadAllRows: boolean; total: number; end: number | undefined }
    | undefined;
  private state: 'idle' | 'drawing' | 'stale' = 'idle';

  constructor(
    private readonly host: PaneHost,
    private readonly historyStatus: () => SearchStatus | undefined,
    /** Sends a frame to the page, and resolves once it is drawn. The next frame waits for that. */
    private readonly send: (frame: Frame) => Promise<void>,
  ) {}

  get selection(): Selection | undefined {
    return this.current?.selection;
  }

  set selection(selection: Selection | undefined) {
    this.generation++;
    this.shown = undefined;
    this.current = selection && { selection, rows: new RowMaker(selection) };
  }

  /** Whether a whole screen of the present selection has been sent. */
  get isFull(): boolean {
    return this.shown?.isFull ?? false;
  }

  /** The lines that must not be evicted: the rows in reach, and where a cleared search returns to. */
  get kept(): Gap[] {
    const { selection, viewport } = this;
    if (!selection || viewport.at === 'end') return [];
    const top = topOf(viewport, selection.index);
    const around = selection.index.slice(Math.max(0, top - KEPT_ROWS), top + KEPT_ROWS);
    const [seq, last] = [around[0], around.at(-1)];
    return [
      ...(seq && last ? [{ seq, count: last - seq + 1 }] : []),
      ...(viewport.at === 'row' ? [{ seq: viewport.seq - KEPT_ROWS, count: 2 * KEPT_ROWS }] : []),
    ];
  }

  /** The next row, or the next error, in a direction. With no `from`, the last one. */
  neighbor(from: number | undefined, direction: 1 | -1, errorsOnly: boolean): number | undefined {
    if (!this.selection) return undefined;
    const { index, digests } = this.selection;
    const seqs = index.slice(0, index.length);
    const step = from === undefined ? -1 : direction;
    let place =
      from === undefined
        ? seqs.length - 1
        : step > 0
          ? index.indexOf(from + 1)
          : index.indexOf(from) - 1;
    // The search for an error goes round, as a search in an editor does.
    for (let left = errorsOnly ? seqs.length : 1; left > 0; left--, place += step) {
      const seq = seqs[errorsOnly ? (place + seqs.length) % seqs.length : place];
      if (seq === undefined || !errorsOnly) return seq;
      if (digests.rankAt(seq) >= ERROR_RANK) return seq;
    }
    return undefined;
  }

  /** Draws after some work, unless all that has come of it is a higher count, far above the screen. */
  drawProgress(): void {
    const { selection, shown } = this;
    const onlyCounting =
      selection &&
      !selection.isComplete &&
      shown?.hadAllRows === selection.hasAllRows &&
      (shown.isFull || shown.total === selection.index.length) &&
      shown.end === selection.index.slice(-1, Infinity)[0];
    if (!onlyCounting || performance.now() - shown.at > COUNTING_INTERVAL_MS) this.draw();
  }

  draw(): void {
    if (!this.current) return;
    if (this.state !== 'idle') {
      this.state = 'stale';
      return;
    }
    const frame = this.frame(this.current.selection, this.current.rows);
    this.state = 'drawing';
    const end = this.current.selection.index.slice(-1, Infinity)[0];
    this.shown = {
      at: performance.now(),
      isFull: frame.offset > 0,
      hadAllRows: frame.progress === 1,
      total: frame.total,
      end,
    };
    void this.send(frame).finally(() => {
      const isStale = this.state === 'stale';
      this.state = 'idle';
      if (isStale) this.draw();
    });
  }

  private frame(selection: Selection, rows: RowMaker): Frame {
    const { viewport, host } = this;
    const { index } = selection;
    const { buffer } = selection.digests;
    const top = topOf(viewport, index);
    // After a jump every row is new, so those around the screen come in a frame of their own.
    const margin = viewport.at === 'row' ? Math.ceil(viewport.size / 2) : SMALL_MARGIN;
    const offset = Math.max(0, top - margin);
    const end = top + viewport.size + margin;
    const history = this.historyStatus();
    return {
      viewport,
      generation: this.generation,
      rows: rows.rows(offset, end, viewport.open),
      unfinished: end >= index.length ? rows.unfinishedRows(host.unfinished) : [],
      top: index.slice(top, top + 1)[0],
      offset,
      total: index.length,
      unseen: viewport.at === 'end' ? 0 : index.length - index.indexOf(viewport.seen + 1),
      held:
        buffer.lineCount +
        (isListed({ stream: 'span' }, selection.criteria.query) ? buffer.unlistedCount : 0),
      newest: buffer.newest,
      hidden: selection.hidden,
      lines: selection.lines,
      found: selection.foundLines,
      progress: selection.hasAllRows ? 1 : Math.min(selection.progress, 0.99),
      hasEarlier: history
        ? history.name === 'paused'
        : host.hasEarlier && selection.criteria.after === 0,
      history,
    };
  }
}
