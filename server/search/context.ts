// A chunk with a likely hit is of no use alone, since its first and last records may lie partly in others.
import { firstIndexWhere } from '../../shared/log/binary-search.ts';
import { DATA, lastSeqOf, type ChunkHeader, type SeqRange } from '../../shared/log/chunk.ts';
import { visibleText } from '../../shared/log/styled-text.ts';
import { LOOK_BACK_LINES, MAX_RECORD_LINES, SILENCE_MS } from '../../shared/records/limits.ts';
import { startsRecord } from '../../shared/records/reader.ts';
import { REQUEST_LINES } from '../../shared/rules/requests.ts';
import type { SourceNarrowing } from '../../shared/search/narrowing.ts';
import type { Frame } from '../feed/frame.ts';

export interface Entry {
  frame: Frame;
  header: ChunkHeader;
  /** Whether its first line starts a record whatever came before, once that has been asked. */
  isCertain?: boolean;
}

/** Where a frame's lines begin, after its header. */
export const linesStart = ({ bytes }: Frame): number =>
  bytes.indexOf('\n', bytes.indexOf('{')) + 1 + DATA.length;

function firstLineOf(frame: Frame): string {
  const start = linesStart(frame);
  return visibleText(frame.bytes.toString('utf8', start, frame.bytes.indexOf('\n', start)));
}

/**
 * Picks from one stream's chunks the candidates that bear on a range, with enough round them for a
 * reader to get their records right. The first and last records of each stretch may come out wrong,
 * but those lie in chunks that are no candidates, and so cannot match.
 */
export function withContext(
  entries: Entry[],
  range: SeqRange,
  { isInHouse, hidesRequests }: SourceNarrowing,
  isCandidate: (entry: Entry) => boolean,
): Entry[] {
  const beginsAfresh = (index: number): boolean => {
    const [before, entry] = [entries[index - 1], entries[index]];
    if (!before || !entry || entry.header.stream === 'event') return true;
    if (entry.header.time - before.header.time >= SILENCE_MS) return true;
    return !isInHouse && (entry.isCertain ??= startsRecord(firstLineOf(entry.frame)));
  };
  const linesAt = (index: number): number => entries[index]?.frame.count ?? 0;
  const back = (from: number, floor: number): number => {
    let [index, lines] = [from, 0];
    while (index > floor && lines < LOOK_BACK_LINES && !beginsAfresh(index))
      lines += linesAt(--index);
    return index;
  };
  /**
   * The last chunk to keep after a candidate. That includes the chunk that ends the record, so that
   * nothing from a later stretch can be joined to it.
   */
  const ahead = (from: number): number => {
    let [index, lines] = [from, 0];
    while (index + 1 < entries.length && lines < MAX_RECORD_LINES) {
      lines += linesAt(++index);
      if (beginsAfresh(index)) break;
    }
    return index;
  };
  const indexOf = (seq: number): number =>
    firstIndexWhere(entries, ({ frame }) => lastSeqOf(frame) >= seq);

  const first = indexOf(range.from);
  const last = firstIndexWhere(entries, ({ frame }) => frame.seq > range.to) - 1;
  if (last < first) return [];
  const kept: Entry[] = [];
  let next = 0;
  const [low, high] = [back(first, 0), ahead(last)];
  const candidates = entries.slice(low, high + 1).map(isCandidate);
  for (let index = low; index <= high; index++) {
    if (!candidates[index - low]) continue;
    let start = back(index, next);
    if (hidesRequests)
      start = back(indexOf((entries[start]?.frame.seq ?? 0) - REQUEST_LINES), next);
    const end = candidates[index + 1 - low] ? index : ahead(index);
    for (const entry of entries.slice(Math.max(next, start), end + 1)) kept.push(entry);
    next = Math.max(next, end + 1);
  }
  return kept;
}
