// Keeps what a summary needs of any number of records, in bounded memory and in any order.
import { isErrorLevel, type Level } from '../log/level.ts';
import { Miner } from '../patterns/miner.ts';
import type { LogPattern } from '../patterns/pattern.ts';
import { isFrame } from '../records/grammar.ts';
import type { ShownRecord } from '../rules/shown-record.ts';

/** A record with its lines as they are shown. */
export interface BriefRecord {
  seq: number;
  time: number;
  source: string;
  level: Level;
  /** `focus` is where the search has found something. */
  lines: { text: string; focus?: number }[];
  /** Whether the record is included only as context for a nearby hit. */
  isContext?: boolean;
}

/** A group of records that say the same thing, with an example. For errors, that is the newest. */
export interface Kind {
  count: number;
  /** Such as `payment <n> was accepted`. */
  label: string;
  example: BriefRecord;
  hasStack: boolean;
}

export interface LogDigest {
  records: number;
  errors: Kind[];
  /** The kinds of record that are not errors, commonest first. */
  others: Kind[];
  /** How many records, errors among them, were too varied to be given a kind. */
  unsorted: number;
}

/** Errors with a stack have room of their own, so that no flood of other errors can crowd one out. */
const MAX_KINDS = { withStack: 500, plain: 6000 };

interface Gathered {
  pattern: LogPattern | undefined;
  /**
   * The frames that tell an error with a stack from others of its pattern. Empty for other records.
   */
  mark: string;
  count: number;
  example: BriefRecord;
}

const hasStack = ({ text, record }: ShownRecord): boolean =>
  isErrorLevel(record.level) &&
  (text.lines.length > 1 || (text.lines[0]?.includes('\\n') ?? false));

export class DigestBuilder {
  private records = 0;
  private unsorted = 0;
  /** Errors are mined apart, since a miner that is full takes no new pattern. */
  private readonly miners = { withStack: new Miner(), error: new Miner(), other: new Miner() };
  private readonly kinds = {
    withStack: new Map<unknown, Gathered>(),
    plain: new Map<unknown, Gathered>(),
  };

  /** Counts a record. `describe` is called only if the record is kept as an example. */
  add(shown: ShownRecord, describe: () => BriefRecord): void {
    this.records++;
    const { record, text } = shown;
    const group = hasStack(shown) ? 'withStack' : 'plain';
    const pattern = this.minerFor(group, record.level).add(shown);
    // The same message from another place is another error.
    const mark = group === 'withStack' ? placeOf([...text.lines, ...text.presented]) : '';
    const key = group === 'withStack' ? `${pattern?.id ?? text.message} ${mark}` : pattern;
    const kinds = this.kinds[group];
    const known = kinds.get(key);
    if (known) known.count++;
    else if (key && kinds.size < MAX_KINDS[group])
      kinds.set(key, { pattern, mark, count: 1, example: describe() });
    else this.unsorted++;
    // Describing every record of a flood would take longer than all the rest, so only errors are kept fresh.
    if (known && record.seq > known.example.seq && isErrorLevel(record.level))
      known.example = describe();
  }

  digest(): LogDigest {
    const summaries = new Map(
      Object.values(this.miners).map((miner) => [
        miner,
        new Map(miner.top(Infinity).map((each) => [each.id, each])),
      ]),
    );
    const kinds = (['withStack', 'plain'] as const).flatMap((group) =>
      merged([...this.kinds[group].values()]).map(({ pattern, count, example }): Kind => {
        const miner = this.minerFor(group, example.level);
        const summary = pattern && summaries.get(miner)?.get(pattern.current.id);
        return { count, example, hasStack: group === 'withStack', label: summary?.label ?? '' };
      }),
    );
    kinds.sort((a, b) => b.count - a.count);
    return {
      records: this.records,
      unsorted: this.unsorted,
      errors: kinds.filter(({ example }) => isErrorLevel(example.level)),
      others: kinds.filter(({ example }) => !isErrorLevel(example.level)),
    };
  }

  private minerFor(group: 'withStack' | 'plain', level: Level): Miner {
    return this.miners[group === 'withStack' ? group : isErrorLevel(level) ? 'error' : 'other'];
  }
}

/** The outermost and the innermost frame, one of which is where it was thrown. */
function placeOf(lines: string[]): string {
  const frames = lines.filter(isFrame);
  return `${frames[0]} ${frames.at(-1)}`;
}

/** Joins the groups whose patterns the miner has since found to be the same. */
function merged(all: Gathered[]): Gathered[] {
  const byKey = new Map<unknown, Gathered>();
  for (const each of all) {
    const key = each.pattern
      ? each.mark
        ? `${each.pattern.current.id} ${each.mark}`
        : each.pattern.current
      : each;
    const other = byKey.get(key);
    const newest = other && other.example.seq > each.example.seq ? other : each;
    byKey.set(key, { ...newest, count: each.count + (other?.count ?? 0) });
  }
  return [...byKey.values()];
}
