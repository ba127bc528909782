import type { Chunk } from '../../log/chunk.ts';
import { LEVELS } from '../../log/level.ts';
import { visibleText } from '../../log/styled-text.ts';
import type { Query } from '../../query/query.ts';
import type { Searchable } from '../../query/searchable.ts';
import { RecordText } from '../../records/record-text.ts';
import { RANK, REWRITTEN, SEQUEL, type Digests } from '../held/digests.ts';
import { isFound } from '../held/line-buffer.ts';
import { visitCandidates } from '../held/search-text.ts';

const NO_TEXT = new RecordText([]);

/** Where in a chunk the records that a query finds begin, in order. */
export function recordsMatching(
  query: Query,
  digests: Digests,
  chunk: Chunk,
  isEligible: (mark: number) => boolean,
): number[] {
  const digest = digests.of(chunk);
  const { marks } = digest;
  const places: number[] = [];
  const searched: Searchable = { origin: chunk, rank: 0, text: NO_TEXT, original: NO_TEXT };
  if (!query.readsText && chunk.stream !== 'echo') {
    const byRank = LEVELS.map((_, rank) => query.test({ ...searched, rank }));
    for (let place = 0; place < chunk.count; place++) {
      const mark = marks[place] ?? 0;
      if (byRank[mark & RANK] && isEligible(mark)) places.push(place);
    }
    return places;
  }

  const { inHouse } = digests.pipeline.readingOf(chunk);
  /** The records that have been tested, of those that more than one line or clue may lead to. */
  const tested = new Set<number>();
  const test = (index: number, line: string): void => {
    let place = index;
    while ((marks[place] ?? 0) & SEQUEL) place--;
    const mark = marks[place];
    if (mark === undefined || !isEligible(mark)) return;
    const isSingle = !((marks[place + 1] ?? 0) & SEQUEL);
    if ((!isSingle || mark & REWRITTEN) && tested.size === tested.add(place).size) return;

    const seq = chunk.seq + place;
    searched.rank = mark & RANK;
    searched.text = isSingle ? new RecordText([line], inHouse) : digests.shownAt(chunk, seq);
    searched.original = searched.text;
    const record = mark & REWRITTEN ? withOriginal(searched, digests, seq) : searched;
    if (query.finds(record)) places.push(place);
  };
  visitCandidates(digest, query.candidates(digest.hasEscapes), test);
  if (digest.tail.length > 0) test(chunk.count, '');
  const cut = query.hasCluesInOriginal && digest.hits ? cutCandidates(query, chunk, marks) : [];
  for (const index of cut) test(index, digests.shownAt(chunk, chunk.seq + index).lines[0] ?? '');
  const isInOrder = !digest.wide && digest.tail.length + cut.length === 0;
  return isInOrder ? places : places.sort((a, b) => a - b);
}

/** The rewritten records that had a clue as they were written, which a rule may have cut out. */
function cutCandidates(query: Query, chunk: Chunk, marks: Uint8Array): number[] {
  if (isFound(chunk)) return (marks[0] ?? 0) & REWRITTEN ? [0] : [];
  const clues = query.candidates(false);
  const written = visibleText(chunk.text);
  if (!clues || written.search(clues) < 0) return [];
  let first = 0;
  return written.split('\n').flatMap((line, index) => {
    if (!((marks[index] ?? 0) & SEQUEL)) first = index;
    return (marks[first] ?? 0) & REWRITTEN && line.search(clues) >= 0 ? first : [];
  });
}

/** Only a search for a field or an id looks at the lines as they were written, so they are fetched on demand. */
function withOriginal(searched: Searchable, digests: Digests, seq: number): Searchable {
  return {
    ...searched,
    get original() {
      return new RecordText(digests.recordAt(seq)?.record.lines ?? [], searched.text.inHouse);
    },
  };
}
