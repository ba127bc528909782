/** Records at the levels up to info, at warning, and at error or above. */
export type Volume = [quiet: number, warning: number, error: number];

export interface Timeline {
  /** When the first bar begins, in milliseconds since 1970. */
  start: number;
  barMs: number;
  bars: Volume[];
}

const BAR_COUNT = 120;

/** Round steps, so that bars keep their places while the log grows. */
const STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 10_800, 21_600, 86_400];

/** How many lines there were in each second. */
export class VolumeCounter {
  private readonly seconds = new Map<number, Volume>();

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
    const needed = (last - first + 1) / (BAR_COUNT - 1);
    const step = STEPS.find((each) => each >= needed) ?? Math.ceil(needed);
    const start = Math.floor(first / step) * step;

    const bars = Array.from({ length: BAR_COUNT }, (): Volume => [0, 0, 0]);
    for (const [second, volume] of this.seconds) {
      const index = Math.floor((second - start) / step);
      bars[index] = addVolume(bars[index] ?? [0, 0, 0], volume, 1);
    }
    return { start: start * 1000, barMs: step * 1000, bars };
  }
}

function addVolume(a: Volume, b: Volume, sign: 1 | -1): Volume {
  return [a[0] + sign * b[0], a[1] + sign * b[1], a[2] + sign * b[2]];
}
