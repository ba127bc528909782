import type { Source } from '../source.ts';
import { hasRun, PLAIN_REQUEST } from '../state-machine.ts';

/** Runs a job at an interval. A turn that comes while it is at work is left out, so runs never pile up. */
export class Schedule {
  /** The user has stopped the job, and has not asked for it since. */
  isPaused = false;
  private readonly timer: NodeJS.Timeout;

  constructor(
    readonly everyMs: number,
    job: Source,
  ) {
    this.timer = setInterval(() => {
      if (!this.isPaused && !hasRun(job.state))
        job.dispatch({ type: 'start', request: PLAIN_REQUEST });
    }, everyMs);
  }

  close(): void {
    clearInterval(this.timer);
  }
}
