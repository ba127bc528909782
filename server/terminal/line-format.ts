import { LEVELS, type Level } from '../../shared/log/level.ts';
import type { ChunkHeader } from '../../shared/log/chunk.ts';
import { formatClock } from '../../shared/log/clock.ts';
import { sourceColor } from '../../shared/log/source-color.ts';
import { RESET } from '../../shared/log/style.ts';
import type { ShownLine } from '../../shared/rules/pipeline.ts';

export interface Appearance {
  format: 'log' | 'message' | 'json';
  color: boolean;
  /** The project's sources in order, which settles their colours and the width of their column. */
  sources: { name: string; label: string }[];
}

/** Writes one line of a chunk, with its newline. */
export type LineFormat = (line: ShownLine, seq: number) => string;

/** The terminal's own palette, so that they suit its background. Red is kept for errors. */
const SOURCE_STYLES = ['36', '35', '32', '34', '33', '96', '95', '92'];

const LEVEL_STYLES: Record<Level, string> = {
  debug: '2',
  info: '32',
  warning: '30;43',
  error: '97;41',
  critical: '1;97;45',
};

/** All that is the same for a chunk's lines is worked out here, once. */
export function lineFormatFor(
  chunk: Omit<ChunkHeader, 'seq' | 'count'>,
  appearance: Appearance,
): LineFormat {
  const { source, stream } = chunk;
  const { format, color, sources } = appearance;
  if (format === 'message') return (line) => `${color ? line.coded : line.text}\n`;
  if (format === 'json') {
    const time = new Date(chunk.time).toISOString();
    return ({ level, text }, seq) =>
      `${JSON.stringify({ seq, time, source, stream, level, text })}\n`;
  }

  const paint = (style: string | undefined, text: string): string =>
    color ? `\x1b[${style}m${text}${RESET}` : text;
  const width = Math.max(...sources.map(({ label }) => label.length));
  const label = sources.find(({ name }) => name === source)?.label ?? source;
  const sourceStyle =
    SOURCE_STYLES[
      sourceColor(
        source,
        sources.map(({ name }) => name),
      )
    ];
  const start = `${paint('2', formatClock(chunk.time))} ${paint(sourceStyle, label.padStart(width))} `;
  const prefixes = new Map(
    LEVELS.map((level) => [
      level,
      `${start}${paint(LEVEL_STYLES[level], ` ${level.charAt(0).toUpperCase()} `)} `,
    ]),
  );
  if (stream === 'event') {
    return ({ level, text }) =>
      `${prefixes.get(level)}${paint(level === 'info' ? '2' : '1', `── ${text}`)}\n`;
  }
  return (line) => `${prefixes.get(line.level)}${color ? line.coded : line.text}\n`;
}
