import { isTelemetry, type Origin } from '../log/chunk.ts';
import type { Level } from '../log/level.ts';
import { visibleText } from '../log/styled-text.ts';
import type { InHouseFormat } from './formats/in-house.ts';
import { RecordReader } from './reader.ts';

/** One or more consecutive lines of one source and stream, which say one thing. */
export interface LogRecord {
  /** The sequence number of its first line. */
  seq: number;
  level: Level;
  /** The record's lines without their colour codes. */
  lines: string[];
  /** The same lines with their colour codes. */
  coded: string[];
}

/** What is known about a stream before any of its lines is read. */
export interface Reading {
  inHouse?: InHouseFormat;
  /** The level of a record that states none. */
  plainLevel: Level;
}

/** Makes records of one stream's lines. The newest may grow, and change its level, until it is closed. */
export class RecordBuilder {
  current: LogRecord | undefined;
  private readonly reader: RecordReader;
  private givenLevel: Level | undefined;

  constructor(private readonly reading: Reading) {
    this.reader = new RecordReader(reading.inHouse);
  }

  /** Whether more lines could still join the newest record. */
  get isOpen(): boolean {
    return this.reader.isOpen;
  }

  /** Whether further lines are likely to change the newest record's level. */
  get needsMore(): boolean {
    return this.reader.isOpen && this.reader.needsMore;
  }

  /** Adds a line, and returns the record that it belongs to. */
  add(origin: Origin & { time: number }, seq: number, coded: string): LogRecord {
    const { reader } = this;
    const text = visibleText(coded);
    // Our own notes and telemetry are a line each, and a kernel's lines come with their levels.
    if (origin.level !== this.givenLevel) reader.close();
    this.givenLevel = origin.level;
    const isFirst = reader.read(text, origin.time);
    if (origin.stream === 'event' || isTelemetry(origin)) reader.close();
    const level = origin.level ?? reader.level ?? this.reading.plainLevel;
    if (isFirst || !this.current)
      return (this.current = { seq, level, lines: [text], coded: [coded] });
    this.current.level = level;
    this.current.lines.push(text);
    this.current.coded.push(coded);
    return this.current;
  }
}

/** Makes a record of a single line. An unfinished line has to be read this way. */
export function recordOfLine(origin: Origin, reading: Reading, coded: string): LogRecord {
  return new RecordBuilder(reading).add({ ...origin, time: 0 }, 0, coded);
}
