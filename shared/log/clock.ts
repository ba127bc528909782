const pad = (value: number, width = 2): string => String(value).padStart(width, '0');

/** The local time of day, with milliseconds. */
export function formatClock(time: number): string {
  const date = new Date(time);
  const seconds = `${pad(date.getSeconds())}.${pad(date.getMilliseconds(), 3)}`;
  return `${pad(date.getHours())}:${pad(date.getMinutes())}:${seconds}`;
}

const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

/** The local date, such as `2026-03-01 Sunday`. */
export function formatDay(time: number): string {
  const date = new Date(time);
  return `${date.getFullYear()}-${pad(date.getMonth() + 1)}-${pad(date.getDate())} ${WEEKDAYS[date.getDay()]}`;
}

/** No time zone has a midnight that is not on a quarter of an hour. */
const QUARTER_HOUR_MS = 15 * 60 * 1000;

export const isSameDay = (a: number, b: number): boolean =>
  Math.floor(a / QUARTER_HOUR_MS) === Math.floor(b / QUARTER_HOUR_MS) ||
  formatDay(a) === formatDay(b);
