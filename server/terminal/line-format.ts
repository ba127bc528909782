import strftime from 'strftime';
import type { ChunkHeader } from '../../shared/log/chunk.ts';
import { rankOf, type Level } from '../../shared/log/level.ts';
import { sourceColor } from '../../shared/log/source-color.ts';
import { RESET } from '../../shared/log/style.ts';
import type { ShownRecord } from '../../shared/rules/shown-record.ts';
import { fill, parseLogFormat, type FormatField, type LogFormat } from './log-format.ts';
import type { PlaceSettings } from './place-links.ts';
import { createPrettifier } from './pretty.ts';

export interface Appearance {
  format: 'log' | 'message' | 'json';
  color: boolean;
  /** Whether data is shown with its message first, and not as it was written. */
  pretty?: boolean;
  /** With this, and with `pretty` and `color`, places are links. */
  places?: PlaceSettings;
  /** The project's sources in order, which settles their colours and the width of their column. */
  sources: { name: string; label: string; groups?: string[] }[];
  logFormat?: LogFormat;
  /** The layout of a line's time, in strftime's notation. */
  dateFormat?: string;
}

type Header = Omit<ChunkHeader, 'seq' | 'count'>;

/** Writes one of a record's lines, with its newline. `place` is its place in the record. */
export type LineFormat = (shown: ShownRecord, place: number, seq: number) => string;

/**
 * The colours of source names. They come from the terminal's own palette, to suit its background.
 * Red is kept for errors.
 */
const SOURCE_STYLES = ['36', '35', '32', '34', '33', '96', '95', '92'];

const LEVEL_STYLES: Record<Level, string> = {
  debug: '2',
  info: '32',
  warning: '30;43',
  error: '97;41',
  critical: '1;97;45',
};

function usualFormat(nameWidth: number): LogFormat {
  return parseLogFormat(
    '%(time_color)s%(asctime)s.%(msecs)03d%(time_color_end)s ' +
      `%(name_color)s%(name)${nameWidth}s%(name_color_end)s ` +
      '%(level_color)s %(levelname).1s %(level_color_end)s %(message)s',
  );
}

/** Makes the format for each chunk's lines. All that they have in common is worked out once. */
export function createFormatter(appearance: Appearance): (chunk: Header) => LineFormat {
  const { format, color, sources, dateFormat = '%H:%M:%S' } = appearance;
  if (format === 'message')
    return () => (shown, place) => `${(color ? shown.coded : shown.lines)[place]}\n`;
  if (format === 'json') return jsonFormat;

  const names = sources.map(({ name }) => name);
  const logFormat =
    appearance.logFormat ?? usualFormat(Math.max(1, ...sources.map(({ label }) => label.length)));
  const code = (style: string | undefined): string => (color ? `\x1b[${style}m` : '');
  const end = color ? RESET : '';

  /** The text between the places where the message goes. */
  const surroundings = ({ source, time }: Header, level: Level): string[] => {
    const values: Record<Exclude<FormatField, 'message'>, string | number> = {
      asctime: strftime(dateFormat, new Date(time)),
      msecs: time % 1000,
      created: time / 1000,
      name: sources[names.indexOf(source)]?.label ?? source,
      levelname: level.toUpperCase(),
      levelno: (rankOf(level) + 1) * 10,
      time_color: code('2'),
      name_color: code(SOURCE_STYLES[sourceColor(source, names)]),
      level_color: code(LEVEL_STYLES[level]),
      time_color_end: end,
      name_color_end: end,
      level_color_end: end,
    };
    const pieces = [''];
    for (const part of logFormat) {
      if (typeof part === 'string') pieces.push(pieces.pop() + part);
      else if (part.field === 'message') pieces.push('');
      else pieces.push(pieces.pop() + fill(part, values[part.field]));
    }
    pieces.push(`${pieces.pop()}\n`);
    return pieces;
  };

  const slot = logFormat.find((part) => typeof part !== 'string' && part.field === 'message');
  // Colour codes would count towards a width, and could be cut in two. So such a message has none.
  const isSized = typeof slot === 'object' && (slot.width > 0 || slot.precision !== undefined);

  const prettify = appearance.pretty
    ? createPrettifier(color && !isSized, appearance.places)
    : undefined;

  return (chunk) => {
    const byLevel: Partial<Record<Level, string[]>> = {};
    const row = (level: Level, shown: string): string => {
      const pieces = (byLevel[level] ??= surroundings(chunk, level));
      let message = isSized ? fill(slot, shown) : shown;
      if (chunk.stream === 'event')
        message = `${code(level === 'info' ? '2' : '1')}── ${message}${end}`;
      return pieces.length === 2 ? pieces[0] + message + pieces[1] : pieces.join(message);
    };
    return ({ record: { level }, lines, coded }, place) => {
      const text = lines[place] ?? '';
      if (!prettify || chunk.stream === 'event')
        return row(level, color && !isSized ? (coded[place] ?? '') : text);
      return prettify(chunk.source, text, coded[place] ?? '')
        .map((shown) => row(level, shown))
        .join('');
    };
  };
}

function jsonFormat({ source, stream, time: milliseconds }: Header): LineFormat {
  const time = new Date(milliseconds).toISOString();
  return ({ record: { seq: record, level }, lines }, place, seq) =>
    `${JSON.stringify({ seq, record, time, source, stream, level, text: lines[place] })}\n`;
}
