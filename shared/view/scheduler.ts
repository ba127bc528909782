import type { Pane } from './pane.ts';
import { Selection } from './selection.ts';

/** The length of one slice of work. Between slices, a newer search can replace the current one. */
const SLICE_MS = 8;

/**
 * How long a search pauses after its first full screen. With few cores, the page then draws that
 * screen sooner.
 */
const FIRST_SCREEN_MS = 20;

/**
 * The pause between slices in a flood. Nobody can read the rows then, and the cores are better
 * spent receiving lines.
 */
const FLOOD_PAUSE_MS = 240;

/** Lines that keep coming faster than this are a flood, even while the worker keeps up with them. */
const FLOOD_LINES_PER_MS = 50;
const PACE_SPAN_MS = 60;

/** Work that is done in small steps. */
interface Task {
  isComplete: boolean;
  step(): void;
}

/** Decides when the worker looks at lines, and at which. */
export class Scheduler {
  /** Counts the rows for the panel that is open, if one is. */
  walk: Task | undefined;
  private isQueued = false;
  /** How far the feed was when its pace was last taken. */
  private mark = { seq: Infinity, time: 0 };

  constructor(
    private readonly panes: Pane[],
    /** Runs a task after the messages that are waiting. */
    private readonly defer: (task: () => void) => void,
    private readonly onProgress: () => void,
  ) {}

  /** Says that there is new work. It starts at once, unless a slice is already queued. */
  wake(): void {
    if (!this.isQueued) this.work();
  }

  /** Works for one slice now, and goes on later if there is more to do. */
  work(): void {
    const { panes } = this;
    const isFast = this.isFeedFast();
    const isFlood = this.skipToEnd() || isFast;
    const deadline = performance.now() + SLICE_MS;
    for (let tasks; (tasks = this.pending()).length > 0 && performance.now() < deadline;) {
      for (const task of tasks) task.step();
    }
    const wasFull = panes[0]?.isFull;
    for (const pane of panes) pane.drawProgress();
    this.onProgress();
    if (this.isQueued || (!isFlood && this.pending().length === 0)) return;

    this.isQueued = true;
    const resume = (): void => {
      this.isQueued = false;
      this.work();
    };
    if (isFlood) setTimeout(resume, FLOOD_PAUSE_MS);
    else if (!wasFull && panes[0]?.isFull) setTimeout(resume, FIRST_SCREEN_MS);
    else this.defer(resume);
  }

  private pending(): Task[] {
    return [...this.panes.map(({ selection }) => selection), this.walk].flatMap((task) =>
      task && !task.isComplete ? task : [],
    );
  }

  /** Whether the panes only follow the end of a feed that is coming at the pace of a flood. */
  private isFeedFast(): boolean {
    const [time, { mark, panes }] = [performance.now(), this];
    const seq = panes[0]?.selection?.digests.buffer.newest;
    if (seq === undefined || time - mark.time < PACE_SPAN_MS) return false;
    this.mark = { seq, time };
    const onlyFollow = panes.every(
      ({ selection, viewport }) => !selection || (viewport.at === 'end' && selection.isDense),
    );
    return onlyFollow && !this.walk && seq - mark.seq > FLOOD_LINES_PER_MS * (time - mark.time);
  }

  /** Starts over from the newest lines if a flood has outrun every pane. The rest are looked at afterwards. */
  private skipToEnd(): boolean {
    const open = this.panes.flatMap((pane) =>
      pane.selection ? { pane, selection: pane.selection } : [],
    );
    const isOutrun = open.every(
      ({ pane, selection }) => pane.viewport.at === 'end' && selection.isOutrun,
    );
    if (!isOutrun || this.walk) return false;
    for (const { pane, selection } of open)
      pane.selection = new Selection(selection.digests, selection.criteria);
    return true;
  }
}
