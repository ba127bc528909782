import { flushSync } from 'svelte';
import type { Frame, Viewport } from '../../shared/view/frame.ts';

/** The height of a row that does not wrap, which the rows off screen are taken to have. */
const ROW_HEIGHT = 20;

/** Browsers cap an element's height, some at 17 million pixels. Beyond this, rows count for less. */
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
  private element: HTMLElement | undefined;
  /** Where we last left it. Any other position is the reader's doing. */
  private knownTop = 0;

  readonly following = $derived(this.place.at === 'end');
  readonly viewport: Viewport = $derived({ ...this.place, size: this.size });

  /** The heights that stand in for the rows before and after those drawn. */
  readonly spacers = $derived.by(() => {
    const { offset = 0, total = 0, rows = [] } = this.frame ?? {};
    const height = Math.min(ROW_HEIGHT, MAX_HEIGHT / total);
    return { above: offset * height, below: (total - offset - rows.length) * height };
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
    return () => observer.disconnect();
  };

  follow(): void {
    this.place = { at: 'end' };
    this.restore();
  }

  show(frame: Frame): void {
    this.scrolled();
    const { place } = this;
    if (!this.answers(frame)) return;
    flushSync(() => (this.frame = frame));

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
    const { element, place } = this;
    if (!element || Math.abs(element.scrollTop - this.knownTop) < 1) return;
    const top = (this.knownTop = element.scrollTop);
    const range = element.scrollHeight - element.clientHeight;
    if (range - top < END_TOLERANCE) {
      this.place = { at: 'end' };
      return;
    }
    const seen = place.at === 'end' ? (this.frame?.rows.at(-1)?.seq ?? 0) : place.seen;
    const row = this.rows().find(({ offsetTop, offsetHeight }) => offsetTop + offsetHeight > top);
    const isAmongRows = row && (row.offsetTop <= top || this.frame?.offset === 0);
    this.place = isAmongRows
      ? { at: 'row', seq: Number(row.dataset.seq), offset: row.offsetTop - top, seen }
      : { at: 'fraction', fraction: Math.max(0, top / range), seen };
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
