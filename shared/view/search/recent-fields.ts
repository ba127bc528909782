import { FieldCounts } from '../../fields/counts.ts';
import { isListed } from '../../query/streams.ts';
import { HIDDEN, SEQUEL, type Digests } from '../held/digests.ts';
import { isChunk } from '../held/line-buffer.ts';
import { searchableAt } from '../rows/row-walk.ts';

/**
 * How many records are sampled: enough to show a source's fields and their common values, and few
 * enough to read at a keystroke.
 */
const RECORDS = { perSource: 500, inAll: 2000 };

/** The fields of each source's newest records, whatever the search is. A busy source does not crowd out a quiet one. */
export function recentFields(digests: Digests): FieldCounts {
  const fields = new FieldCounts();
  const taken = new Map<string, number>();
  const { blocks, found } = digests.buffer;
  for (const chunk of [...blocks.toReversed(), ...found]) {
    if (!isChunk(chunk) || chunk.stream === 'event' || !isListed(chunk)) continue;
    let count = taken.get(chunk.source) ?? 0;
    const most = fields.records < RECORDS.inAll ? RECORDS.perSource : RECORDS.perSource / 10;
    for (let place = chunk.count - 1; place >= 0 && count < most; place--) {
      const isShown = !((digests.of(chunk).marks[place] ?? 0) & (HIDDEN | SEQUEL));
      const record = isShown && searchableAt(digests, chunk.seq + place);
      if (record) fields.add(record);
      taken.set(chunk.source, ++count);
    }
  }
  return fields;
}
