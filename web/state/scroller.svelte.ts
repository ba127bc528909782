import { flushSync } from 'svelte';
import type { Frame, Viewport } from '../../shared/view/frame.ts';
import type { Row } from '../../shared/view/rows/rows.ts';

/** The height of a row that does not wrap, which the rows off screen are taken to have. */
const ROW_HEIGHT = 20;

/**
 * The greatest height of the log, in device pixels. Browsers cap an element's height, some at 17
 * million, and lose track of single pixels at half of that. A longer log is scaled down to fit.
 */
const MAX_HEIGHT = 8_000_000;

/** How near the end still counts as the end, with fractional pixels and zoom. */
const END_TOLERANCE = 4;

/**
 * Where the reader is. A paused reader is tied to a row, not to a scroll offset, so nothing that
 * comes or goes elsewhere in the log can move what they are reading.
 */
type Place =
  | { at: 'end' }
  | { at: 'row'; seq: number; offset: number; seen: number }
  | { at: 'fraction'; fraction: number; seen: number };

/** Keeps a scrolling element and the worker's idea of what is on screen in step. */
export class Scroller {
  frame = $state.raw<Frame>();
  private place = $state.raw<Place>({ at: 'end' });
  private size = $state(50);
  private open = $state.raw<number[]>([]);
  private element: HTMLElement | undefined;
  /**
   * The `scrollTop` that was last set or seen. Any other value means that the reader has scrolled.
   */
  private knownTop = 0;
  /** The rows have been replaced and the position not yet restored, so scrolling is not the reader's. */
  private isRebuilding = false;

  readonly following = $derived(this.place.at === 'end');
  readonly viewport: Viewport = $derived({ ...this.place, size: this.size, open: this.open });

  /**
   * The heights that stand in for the rows before and after those drawn. They are whole rows, and so
   * whole pixels on a scaled screen too: scrolling cannot make up for a fraction of one.
   */
  readonly spacers = $derived.by(() => {
    const { offset = 0, total = 0, rows = [] } = this.frame ?? {};
    const scale = Math.min(1, MAX_HEIGHT / devicePixelRatio / (total * ROW_HEIGHT));
    const heightOf = (count: number): number => Math.ceil(count * scale) * ROW_HEIGHT;
    return { above: heightOf(offset), below: heightOf(total - offset - rows.length) };
  });

  readonly attach = (element: HTMLElement): (() => void) => {
    this.element = element;
    const observer = new ResizeObserver(() => {
      this.size = Math.max(1, Math.ceil(element.clientHeight / ROW_HEIGHT));
      this.restore();
    });
    observer.observe(element);
    // Rows change height too, when a font arrives.
    if (element.firstElementChild) observer.observe(element.firstElementChild);
    return () => {
      observer.disconnect();
      this.element = undefined;
    };
  };

  follow(): void {
    this.place = { at: 'end' };
    this.restore();
  }

  pause(): void {
    if (this.following) this.holdOn();
  }

  /** Brings a row on screen, moving as little as it can. */
  scrollToLine(seq: number): void {
    const row = this.rows().find(({ dataset }) => Number(dataset.seq) === seq);
    if (!row || !this.element) return this.center(seq);
    const lowest = this.element.clientHeight - row.offsetHeight - ROW_HEIGHT;
    const offset = Math.max(Math.min(row.offsetTop - this.element.scrollTop, lowest), 0);
    this.place = { at: 'row', seq, offset, seen: this.seen };
    this.restore();
  }

  center(seq: number): void {
    this.place = { at: 'row', seq, offset: (this.element?.clientHeight ?? 0) / 3, seen: this.seen };
    this.restore();
  }

  toggleStack(seq: number): void {
    // At the end of the log, opening it would push its own first line off the screen.
    this.pause();
    this.open = this.open.includes(seq)
      ? this.open.filter((each) => each !== seq)
      : [...this.open, seq];
  }

  /**
   * Draws a frame from the worker, and resolves when that is done. It draws at most once for each
   * refresh of the screen.
   */
  async show(frame: Frame): Promise<void> {
    // Building a whole screen of new rows and laying it out are each enough work for one task.
    const isAllNew = frame.generation !== this.frame?.generation;
    if (!isAllNew) await new Promise(requestAnimationFrame);
    this.scrolled();
    if (!this.answers(frame)) return;
    flushSync(() => (this.frame = withUnchangedRows(frame, this.frame)));
    if (isAllNew) {
      this.isRebuilding = true;
      await new Promise(requestAnimationFrame);
      this.isRebuilding = false;
    }

    const { place } = this;
    const { viewport, top } = frame;
    const hasLanded =
      place.at === 'fraction' && 'fraction' in viewport && viewport.fraction === place.fraction;
    if (hasLanded && top !== undefined) {
      // At the very start, what is above the first row stays in view.
      const offset = place.fraction === 0 ? (this.rows()[0]?.offsetTop ?? 0) : 0;
      this.place = { at: 'row', seq: top, offset, seen: place.seen };
    }
    this.restore();
  }

  scrolled(): void {
    const { element } = this;
    if (!element || this.isRebuilding || Math.abs(element.scrollTop - this.knownTop) < 1) return;
    const wentDown = element.scrollTop > this.knownTop;
    this.knownTop = element.scrollTop;
    const isAtEnd = element.scrollHeight - element.clientHeight - element.scrollTop < END_TOLERANCE;
    // Going up and still at the end is the browser's doing, when rows have become shorter.
    if (!isAtEnd) this.holdOn();
    else if (wentDown) this.place = { at: 'end' };
  }

  private get seen(): number {
    return this.place.at === 'end' ? (this.frame?.newest ?? 0) : this.place.seen;
  }

  /** Ties the reader to whatever is at the top of the screen. */
  private holdOn(): void {
    const { element, seen } = this;
    if (!element) return;
    const top = element.scrollTop;
    const row = this.rows().find(({ offsetTop, offsetHeight }) => offsetTop + offsetHeight > top);
    if (row && (row.offsetTop <= top || this.frame?.offset === 0)) {
      this.place = { at: 'row', seq: Number(row.dataset.seq), offset: row.offsetTop - top, seen };
    } else {
      const fraction = Math.max(0, top) / Math.max(1, element.scrollHeight - element.clientHeight);
      this.place = { at: 'fraction', fraction, seen };
    }
  }

  /** Whether a frame is of use here, or was made for a place that the reader has since left. */
  private answers({ viewport, rows }: Frame): boolean {
    const { place } = this;
    if (place.at !== 'row') return viewport.at === place.at;
    return (
      (viewport.at === 'row' && viewport.seq === place.seq) ||
      rows.some(({ seq }) => seq === place.seq)
    );
  }

  private restore(): void {
    const { element, place } = this;
    if (!element) return;
    let top = element.scrollTop;
    if (place.at === 'end') top = element.scrollHeight - element.clientHeight;
    if (place.at === 'row') {
      const row = this.rows().find(({ dataset }) => Number(dataset.seq) >= place.seq);
      if (row) top = row.offsetTop - place.offset;
    }
    // Setting it, even to the same, would cut a smooth scroll short.
    if (Math.abs(element.scrollTop - top) >= 1) element.scrollTop = top;
    this.knownTop = element.scrollTop;
  }

  private rows(): HTMLElement[] {
    return [...(this.element?.querySelectorAll<HTMLElement>('[data-seq]') ?? [])];
  }
}

/** A frame's rows are copies. Keeping the old object for a row that is the same spares redrawing it. */
function withUnchangedRows(frame: Frame, last: Frame | undefined): Frame {
  if (last?.generation !== frame.generation) return frame;
  const earlier = Object.fromEntries(last.rows.map((row) => [row.seq, row]));
  const isSettled = (row: Row): boolean => row.kind === 'line' && !row.below && !row.hole;
  const rows = frame.rows.map((row) => {
    const old = earlier[row.seq];
    return old && isSettled(old) && isSettled(row) ? old : row;
  });
  return { ...frame, rows };
}
