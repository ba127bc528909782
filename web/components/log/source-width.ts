const MIN_WIDTH = 3;
const MAX_WIDTH = 18;

/** A name that is this much longer than the usual one is an exception. */
const SLACK = 5;

/** The width of the column of names, in characters. An exceptionally long name widens only its own rows. */
export function sourceWidthFor(labels: string[]): number {
  const lengths = labels.map(({ length }) => length).sort((a, b) => a - b);
  const usual = lengths[Math.floor((lengths.length - 1) / 2)] ?? 0;
  const fitting = lengths.filter((length) => length <= usual + SLACK);
  return Math.min(MAX_WIDTH, Math.max(MIN_WIDTH, ...fitting));
}
