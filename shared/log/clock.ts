const pad = (value: number, width = 2): string => String(value).padStart(width, '0');

/** The local time of day, with milliseconds. */
export function formatClock(time: number): string {
  const date = new Date(time);
  const seconds = `${pad(date.getSeconds())}.${pad(date.getMilliseconds(), 3)}`;
  return `${pad(date.getHours())}:${pad(date.getMinutes())}:${seconds}`;
}
