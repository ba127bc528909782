import type { Origin } from '../log/chunk.ts';
import { rankOf } from '../log/level.ts';
import type { Searchable } from '../query/searchable.ts';
import type { InHouseFormat } from '../records/formats/in-house.ts';
import { RecordText } from '../records/record-text.ts';
import type { LogRecord } from '../records/record.ts';
import type { CompiledRules, Line } from './compile.ts';
import { pickFields } from './pick.ts';

/** A callback that is told how many lines a rule has hidden or changed. */
export type HitCounter = (rule: string, lines: number) => void;

/** Rules work on this one object, so that a flood makes none for each line. */
const line: Line = { coded: '', text: '' };

const isShown = (text: string | undefined): text is string => text !== undefined;

/** A record on its way through the rules, and as they leave it. */
export class ShownRecord implements Searchable {
  /**
   * The lines after the rules, at their original indexes. A hidden line is `undefined`. The first
   * line never is, because hiding it hides the record.
   */
  lines: (string | undefined)[];
  coded: (string | undefined)[];
  private knownText: RecordText | undefined;

  constructor(
    readonly origin: Origin,
    readonly record: LogRecord,
    private readonly inHouse: InHouseFormat | undefined,
    readonly pipeline?: Searchable['pipeline'],
  ) {
    this.lines = record.lines;
    this.coded = record.coded;
  }

  get rank(): number {
    return rankOf(this.record.level);
  }

  get isChanged(): boolean {
    return this.lines !== this.record.lines;
  }

  get text(): RecordText {
    const lines = this.isChanged ? this.lines.filter(isShown) : this.record.lines;
    return (this.knownText ??= new RecordText(lines, this.inHouse));
  }

  get original(): RecordText {
    return this.isChanged ? new RecordText(this.record.lines, this.inHouse) : this.text;
  }

  /** Runs one logger's or filter's rules. Gives false if they hide the whole record. */
  apply({ suppress, queries, picks, replace }: CompiledRules, onHit?: HitCounter): boolean {
    for (let place = 0; place < this.lines.length; place++) {
      const rule = this.load(place) && suppress.find(hides);
      if (!rule) continue;
      onHit?.(rule.name, place === 0 ? this.text.lines.length : 1);
      if (place === 0) return false;
      this.set(place, undefined);
    }
    for (const { name, query } of queries) {
      if (!query.test(this)) continue;
      onHit?.(name, this.text.lines.length);
      return false;
    }
    for (const { name, query, fields } of picks) {
      const picked =
        (query?.test(this) ?? true) && pickFields(this.text, this.coded[0] ?? '', fields);
      if (!picked) continue;
      onHit?.(name, 1);
      this.set(0, picked);
      if (picked.isAll)
        for (let place = 1; place < this.lines.length; place++) this.set(place, undefined);
    }
    for (let place = 0; place < this.lines.length && replace.length > 0; place++) {
      if (!this.load(place)) continue;
      for (const rule of replace) {
        if (!rule.apply(line)) continue;
        onHit?.(rule.name, 1);
        this.set(place, line);
      }
    }
    return true;
  }

  /** Copies a line into the shared `line` object. Returns false if that line is hidden. */
  private load(place: number): boolean {
    const text = this.lines[place];
    line.text = text ?? '';
    line.coded = this.coded[place] ?? '';
    return text !== undefined;
  }

  private set(place: number, changed: Line | undefined): void {
    if (!this.isChanged) [this.lines, this.coded] = [[...this.lines], [...this.coded]];
    this.lines[place] = changed?.text;
    this.coded[place] = changed?.coded;
    this.knownText = undefined;
  }
}

const hides = (rule: CompiledRules['suppress'][number]): boolean => rule.apply(line);
