// What the search box is told as the reader types: completions, and a hint at a misspelt field.
import { suggestionsFor, type Suggestion } from '../../fields/completion.ts';
import { unknownFieldIn, type FieldSummary, type UnknownField } from '../../fields/counts.ts';
import { groupsAmong, type Grouped } from '../../sources/groups.ts';
import type { Digests } from '../held/digests.ts';
import { recentFields } from './recent-fields.ts';

/**
 * How long a sample of the log's fields is reused, so that each keystroke does not take a new one.
 */
const FRESH_MS = 3000;

const VALUES_PER_FIELD = 50;

export class SearchHelp {
  private known:
    | { digests: Digests; at: number; newest: number; fields: FieldSummary[]; records: number }
    | undefined;

  suggestions(digests: Digests, sources: Grouped[], query: string, caret: number): Suggestion[] {
    const names = [...sources.map(({ name }) => name), ...groupsAmong(sources)];
    return suggestionsFor(query, caret, { sources: names, fields: this.look(digests).fields });
  }

  /**
   * Finds a field in a valid query that no recent record has. Returns nothing if there are no
   * records.
   */
  unknownField(digests: Digests, query: string): UnknownField | undefined {
    if (!unknownFieldIn(query, [])) return undefined;
    const { fields, records } = this.look(digests);
    return records > 0
      ? unknownFieldIn(
          query,
          fields.map(({ field }) => field),
        )
      : undefined;
  }

  private look(digests: Digests): NonNullable<SearchHelp['known']> {
    const { known } = this;
    const { newest } = digests.buffer;
    const at = performance.now();
    const isFresh =
      known?.digests === digests &&
      known.records > 0 &&
      (known.newest === newest || at - known.at < FRESH_MS);
    if (isFresh) return known;
    const counts = recentFields(digests);
    return (this.known = {
      digests,
      at,
      newest,
      fields: counts.summaries(VALUES_PER_FIELD),
      records: counts.records,
    });
  }
}
