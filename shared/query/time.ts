// The values of `since:` and `until:`, such as `5m`, `10:30` and `restart`.
import { fail } from '../hcl/diagnostic.ts';

export type Edge = 'since' | 'until';

/** Each source's last start, which is a place in the feed and not a time. */
export const RESTART = 'restart';

const DAY_MS = 86_400_000;
const UNITS: Record<string, number> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
  d: DAY_MS,
  w: 7 * DAY_MS,
};

const AMOUNT = /(\d{1,9}(?:\.\d{1,9})?)(ms|s|min|m|h|d|w)/g;
const CLOCK = /(?<hour>[01]?\d|2[0-3]):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d(?:\.\d{1,9})?))?/
  .source;
const TIME_OF_DAY = new RegExp(`^${CLOCK}$`);
const DATE = new RegExp(
  `^(?<year>\\d{4})-(?<month>\\d\\d)-(?<day>\\d\\d)(?:[t ]${CLOCK}(?<zone>z|[+-]\\d\\d:?\\d\\d)?)?$`,
);

type Parts = Partial<Record<string, string>>;

/** A time on the local clock, so many days from the day of `base`. */
function onDay(base: number, days: number, { hour, minute, second }: Parts = {}): number {
  const date = new Date(base);
  date.setDate(date.getDate() + days);
  return date.setHours(Number(hour ?? 0), Number(minute ?? 0), 0, 0) + Number(second ?? 0) * 1000;
}

const wholeDay = (edge: Edge, base: number, days: number): number =>
  edge === 'since' ? onDay(base, days) : onDay(base, days + 1) - 1;

function onDate(edge: Edge, parts: Parts): number | undefined {
  const { year, month, day, hour, minute, second = 0, zone } = parts;
  const noon = new Date(Number(year), Number(month) - 1, Number(day), 12);
  if (noon.getMonth() !== Number(month) - 1) return undefined;
  if (hour === undefined) return wholeDay(edge, noon.getTime(), 0);
  if (!zone) return onDay(noon.getTime(), 0, parts);
  const offset = zone.toUpperCase().replace(/(\d\d)(\d\d)/, '$1:$2');
  const time = Date.parse(`${year}-${month}-${day}T${hour.padStart(2, '0')}:${minute}${offset}`);
  return Number.isNaN(time) ? undefined : time + Number(second) * 1000;
}

/**
 * The moment that a value means, in milliseconds since 1970. A day given to `until` counts whole.
 * `since:10:30` is the last 10:30, and `until:11:00` the first after the query's `since`, or today's.
 */
export function momentOf(edge: Edge, written: string, now: number, since?: number): number {
  const text = written.toLowerCase();
  if (text && text.replace(AMOUNT, '') === '')
    return [...text.matchAll(AMOUNT)].reduce(
      (time, [, amount, unit = '']) => time - Number(amount) * (UNITS[unit] ?? 0),
      now,
    );
  if (text === 'now') return now;
  if (text === 'today' || text === 'yesterday')
    return wholeDay(edge, now, text === 'today' ? 0 : -1);

  const clock = TIME_OF_DAY.exec(text)?.groups;
  if (clock) {
    const today = onDay(now, 0, clock);
    if (edge === 'since') return today > now ? onDay(now, -1, clock) : today;
    if (since === undefined) return today;
    return onDay(since, onDay(since, 0, clock) < since ? 1 : 0, clock);
  }
  const date = DATE.exec(text)?.groups;
  return (
    (date && onDate(edge, date)) ??
    fail(
      `"${written}" is not a time`,
      'Write one such as 5m, 1h30m, 10:30, yesterday, 2026-03-01, 2026-03-01T10:30 or restart.',
    )
  );
}
