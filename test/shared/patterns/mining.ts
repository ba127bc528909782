import { rankOf } from '../../../shared/log/level.ts';
import { Miner } from '../../../shared/patterns/miner.ts';
import type { Searchable } from '../../../shared/query/searchable.ts';
import { RecordText } from '../../../shared/records/record-text.ts';
import { RecordBuilder } from '../../../shared/records/record.ts';

const origin = { source: 'a', stream: 'stdout' as const, time: 0 };

/** Reads a text as one record, at the level that any reader would give it. */
export function recordOf(written: string): Searchable {
  const builder = new RecordBuilder({ plainLevel: 'info' });
  const [first] = written.split('\n').map((line, seq) => builder.add(origin, seq, line));
  const text = new RecordText(first.lines);
  return { origin, rank: rankOf(first.level), text, original: text };
}

/** Gives the patterns of some records, and for each record the one that it ends up in. */
export function mine(records: Searchable[]) {
  const miner = new Miner();
  const found = records.map((record) => miner.add(record)!);
  const top = miner.top(Infinity);
  const byId = new Map(top.map((summary) => [summary.id, summary]));
  return { top, patterns: found.map(({ current }) => byId.get(current.id)!) };
}
