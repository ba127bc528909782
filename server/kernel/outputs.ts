import type { Origin } from '../../shared/log/chunk.ts';
import { Capture } from '../feed/capture/capture.ts';
import type { Feed } from '../feed/feed.ts';

/** Carries the output of all the apps in one kernel into the feed. */
export class Outputs {
  private readonly captures = new Map<string, Capture>();

  constructor(private readonly feed: Feed) {}

  write(origin: Origin, text: string): void {
    const key = `${origin.stream} ${origin.level} ${origin.source}`;
    const capture = this.captures.get(key) ?? new Capture(this.feed, origin);
    this.captures.set(key, capture);
    capture.write(Buffer.from(text));
  }

  end(): void {
    for (const capture of this.captures.values()) capture.end();
  }
}
