import { beginPending } from './pending-changes.ts';

/**
 * The longest that debouncing delays a batch, so that a file which never stops changing cannot put
 * it off for ever.
 */
const MAX_POSTPONEMENT_MS = 5000;

/** Gathers changes until they pause for `debounceMs`, with at least `throttleMs` between batches. */
export class Batcher {
  private readonly paths = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private endPending: (() => void) | undefined;
  private firstAt = 0;
  private deliveredAt = -Infinity;

  constructor(
    private readonly debounceMs: number,
    public throttleMs: number,
    private readonly deliver: (paths: string[]) => void,
    /** The one source that its batches concern, if there is one. */
    private readonly source?: string,
  ) {}

  add(path: string): void {
    const now = performance.now();
    if (this.paths.size === 0) [this.firstAt, this.endPending] = [now, beginPending(this.source)];
    this.paths.add(path);
    const quietAt = Math.min(now, this.firstAt + MAX_POSTPONEMENT_MS) + this.debounceMs;
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => this.flush(),
      Math.max(quietAt, this.deliveredAt + this.throttleMs, now) - now,
    );
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.paths.clear();
    this.endPending?.();
  }

  private flush(): void {
    const paths = [...this.paths];
    this.paths.clear();
    this.deliveredAt = performance.now();
    this.endPending?.();
    this.deliver(paths);
  }
}
