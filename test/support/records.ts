import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Chunk } from '../../shared/log/chunk.ts';
import { RecordBuilder, type LogRecord, type Reading } from '../../shared/records/record.ts';
import { ROOT } from './sandbox.ts';

export const STDOUT = { source: 'a', stream: 'stdout', time: 0 } as const;

/** The records in some lines of one stream, read from the start. */
export function recordsOf(lines: string[], reading: Reading = { plainLevel: 'info' }): LogRecord[] {
  const builder = new RecordBuilder(reading);
  return [...new Set(lines.map((line, index) => builder.add(STDOUT, index + 1, line)))];
}

const LEVELS = { D: 'debug', I: 'info', W: 'warning', E: 'error', C: 'critical', '.': undefined };

export interface Example {
  name: string;
  /** A record with no level states none. */
  records: { level?: string; lines: string[]; query?: string }[];
}

const FOLDER = join(ROOT, 'test/shared/records/examples');

/** What programs print, as the README in that folder describes it. */
export const EXAMPLES: Example[] = readdirSync(FOLDER)
  .filter((name) => name.endsWith('.txt'))
  .flatMap((file) =>
    readFileSync(join(FOLDER, file), 'utf8')
      .split(/^# /m)
      .slice(1)
      .map((section) => {
        const [title, ...lines] = section.split('\n').filter(Boolean);
        const records: Example['records'] = [];
        for (const line of lines) {
          const [mark, text] = [line[0], line.slice(2)];
          if (mark === '?') records.at(-1)!.query = text;
          else if (mark === ' ') records.at(-1)!.lines.push(text);
          else records.push({ level: LEVELS[mark], lines: [text] });
        }
        return { name: `${file}: ${title}`, records };
      }),
  );

/** One stream's lines in chunks of the sizes in `cuts`, with a line of `others` from another stream after each. */
export function chunksOf(lines: string[], cuts: number[], others: string[] = []) {
  const chunks: Chunk[] = [];
  let seq = 1;
  const add = (origin: object, some: string[]) => {
    chunks.push({ ...STDOUT, ...origin, seq, count: some.length, text: some.join('\n') });
    seq += some.length;
  };
  for (let from = 0, turn = 0; from < lines.length; turn++) {
    add({}, lines.slice(from, (from += cuts[turn % cuts.length])));
    if (turn < others.length)
      add(turn % 2 ? { source: 'b' } : { stream: 'stderr' }, [others[turn]]);
  }
  return chunks;
}
