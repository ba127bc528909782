// Many programs print a log and export it too. This finds the printed line that an exported log repeats.
import { firstIndexWhere } from '../../shared/log/binary-search.ts';
import { EventDecoder } from '../../shared/feed/events.ts';
import type { Stream } from '../../shared/log/chunk.ts';
import { visibleText } from '../../shared/log/styled-text.ts';
import { RecordText } from '../../shared/records/record-text.ts';
import { patiently } from '../patience.ts';

/** How long before and after a log's own time its printed line may have reached us. */
const WINDOW_MS = { before: 100, after: patiently(2000) };

/**
 * How many printed lines are kept for each source. An SDK sends a batch well before this many have
 * followed.
 */
const KEPT_LINES = 10_000;

/**
 * How many printed lines are compared with each log, so that a program which prints much and
 * exports other things costs little.
 */
const MAX_TRIED = 2000;

/** A shorter text, such as "ok", could stand in any line. It has to be that line's whole message. */
const DISTINCT_LENGTH = 12;

/**
 * The longest printed line that is matched, since the exported log that repeats it stores a copy.
 */
const MAX_LENGTH = 16 * 1024;

export interface PrintedLine {
  text: string;
  stream: Stream;
  time: number;
}

function says(line: string, message: string, inJson: string): boolean {
  const written = line.includes(message) ? message : inJson;
  const at = line.indexOf(written);
  if (at < 0) return false;
  // "order 1" is not in "order 12".
  const edges = line.charAt(at - 1) + line.charAt(at + written.length);
  if (message.length >= DISTINCT_LENGTH) return !/[\p{L}\p{N}]/u.test(edges);
  const own = new RecordText([line]).message;
  return own === message || own.endsWith(`: ${message}`) || own.endsWith(`:${message}`);
}

export class Repeats {
  private readonly printed = new Map<string, PrintedLine[]>();

  /** Takes note of the lines in some of the feed's events. */
  read(events: Uint8Array): void {
    for (const { type, data } of new EventDecoder().decode(events)) {
      if (type !== 'chunk') continue;
      const { source, stream, time } = data;
      const lines = this.printed.get(source) ?? [];
      for (const text of visibleText(data.text).split('\n'))
        if (text.length <= MAX_LENGTH) lines.push({ text, stream, time });
      this.printed.set(source, lines.length > 2 * KEPT_LINES ? lines.slice(-KEPT_LINES) : lines);
    }
  }

  /**
   * Finds the printed line that an exported log repeats, and removes it so that it matches only
   * once.
   */
  take(source: string, body: string, time: number): PrintedLine | undefined {
    const lines = this.printed.get(source) ?? [];
    const message = body.trim().split('\n', 1)[0]?.trim();
    if (!message) return undefined;
    const inJson = JSON.stringify(message).slice(1, -1);
    const first = firstIndexWhere(lines, (line) => line.time >= time - WINDOW_MS.before);
    for (let at = first, line; at < first + MAX_TRIED && (line = lines[at]); at++) {
      if (line.time > time + WINDOW_MS.after) break;
      if (says(line.text, message, inJson)) return lines.splice(at, 1)[0];
    }
    return undefined;
  }
}
