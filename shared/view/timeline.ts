/** Records at the levels up to info, at warning, and at error or above. */
export type Volume = [quiet: number, warning: number, error: number];

/** A source's run, at the time it began. */
export interface Start {
  source: string;
  time: number;
}

export interface Timeline {
  /** When the first bar begins, in milliseconds since 1970. */
  start: number;
  barMs: number;
  /** The bars, oldest first. The last one has the newest line. */
  bars: Volume[];
  /** The sources that began another run within each bar, by the bar's index. */
  restarts: Map<number, string[]>;
}

const MOST_BARS = 120;

/** A short log is padded at the front to this many bars, so that they are not drawn too wide. */
const FEWEST_BARS = 20;

/**
 * The seconds that a bar may cover. They are round, so that bars keep their places as the log
 * grows.
 */
const STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 10_800, 21_600, 86_400];

/** Counts the records in each second, for the timeline. */
export class VolumeCounter {
  private readonly seconds = new Map<number, Volume>();

  constructor(private readonly starts: () => Iterable<Start>) {}

  add(time: number, volume: Volume, sign: 1 | -1): void {
    const second = Math.floor(time / 1000);
    const total = addVolume(this.seconds.get(second) ?? [0, 0, 0], volume, sign);
    if (total.some(Boolean)) this.seconds.set(second, total);
    else this.seconds.delete(second);
  }

  timeline(): Timeline | undefined {
    if (this.seconds.size === 0) return undefined;
    let [first, last] = [Infinity, 0];
    for (const second of this.seconds.keys())
      [first, last] = [Math.min(first, second), Math.max(last, second)];
    const needed = (last - first + 1) / (MOST_BARS - 1);
    const step = STEPS.find((each) => each >= needed) ?? Math.ceil(needed);
    const lastBar = Math.floor(last / step);
    const length = Math.max(FEWEST_BARS, lastBar - Math.floor(first / step) + 1);
    const start = (lastBar + 1 - length) * step;

    const bars = Array.from({ length }, (): Volume => [0, 0, 0]);
    for (const [second, volume] of this.seconds) {
      const index = Math.floor((second - start) / step);
      bars[index] = addVolume(bars[index] ?? [0, 0, 0], volume, 1);
    }

    const restarts = new Map<number, string[]>();
    for (const { source, time } of laterStarts(this.starts())) {
      const index = Math.floor((time / 1000 - start) / step);
      const sources = restarts.get(index) ?? [];
      if (bars[index] && !sources.includes(source)) restarts.set(index, [...sources, source]);
    }
    return { start: start * 1000, barMs: step * 1000, bars, restarts };
  }
}

/** All but the earliest of each source. */
function laterStarts(starts: Iterable<Start>): Start[] {
  const seen = new Set<string>();
  return [...starts]
    .sort((a, b) => a.time - b.time)
    .filter(({ source }) => {
      const isLater = seen.has(source);
      seen.add(source);
      return isLater;
    });
}

function addVolume(a: Volume, b: Volume, sign: 1 | -1): Volume {
  return [a[0] + sign * b[0], a[1] + sign * b[1], a[2] + sign * b[2]];
}
