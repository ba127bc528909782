// This folder works out what the inspector panel shows for one record. Start at `inspect` below. It
// takes the record's fields from data-tree.ts, its exceptions from error-outline.ts, and the offer
// to hide similar requests from request-offer.ts.

import type { Stream } from '../../log/chunk.ts';
import type { Level } from '../../log/level.ts';
import { Miner, type PatternSummary } from '../../patterns/miner.ts';
import { RecordText } from '../../records/record-text.ts';
import type { Pipeline } from '../../rules/pipeline.ts';
import { dataTreeOf, type DataTree } from './data-tree.ts';
import { outlineOf, type OutlinedException } from './error-outline.ts';
import { requestOfferAt, type RequestOffer } from './request-offer.ts';
import { RowWalk, searchableAt } from '../rows/row-walk.ts';
import type { Selection } from '../selection.ts';
import { contentOf, type Content } from '../rows/fragments.ts';

const MAX_SHOWN_LENGTH = 20_000;

/**
 * How many steps of a `RowWalk` are taken to find the record's pattern. That reads enough nearby
 * rows to see which parts vary.
 */
const PATTERN_STEPS = 10;

export interface Inspection {
  seq: number;
  time: number;
  source: string;
  stream: Stream;
  level: Level | undefined;
  /** The exception that was thrown last, and then its causes. */
  exceptions: OutlinedException[];
  request?: RequestOffer;
  raw: Content;
  /** The record after the rules. Absent if they hide it. */
  shown?: Content;
  /** The rules that changed or hid it, in order. */
  rules: string[];
  data?: DataTree;
  /** The data of the raw line, where a config's rule has left other data. */
  rawData?: DataTree;
  /** The pattern that the record shares with similar ones. */
  pattern?: PatternSummary;
}

/**
 * Describes the record that has the line `seq`. `configOnly` is the pipeline without personal
 * filters, whose output is what a new filter would be given.
 */
export function inspect(
  selection: Selection,
  configOnly: Pipeline,
  seq: number,
): Inspection | undefined {
  const { digests } = selection;
  const found = digests.recordAt(seq);
  if (!found) return undefined;
  const { chunk, record } = found;
  const { time, source, stream } = chunk;
  const rules = new Set<string>();
  const shown = digests.showFor(chunk, (rule) => rules.add(rule))(record);

  // Data that a config's rule has turned into prose can still be read, but no longer cut down.
  const afterConfig = configOnly.showFor(chunk)(record);
  const pickable = afterConfig && dataTreeOf(afterConfig.text);
  const written = new RecordText(record.lines, configOnly.readingOf(chunk).inHouse);
  const original = dataTreeOf(written);
  const asWritten = original && { ...original, query: undefined };
  const data = pickable ?? asWritten;
  const isSame = JSON.stringify(data?.nodes) === JSON.stringify(original?.nodes);

  const walk = new RowWalk(selection, new Miner(), record.seq);
  const own = shown && searchableAt(digests, record.seq);
  const pattern = own && walk.counter.add(own);
  for (let step = 0; step < PATTERN_STEPS; step++) walk.step();

  const whole = (lines: (string | undefined)[]): Content =>
    contentOf(lines.filter((line) => line !== undefined).join('\n'), {
      maxLength: MAX_SHOWN_LENGTH,
      accents: { isTidy: false },
    });
  return {
    seq: record.seq,
    time,
    source,
    stream,
    level: shown && record.level,
    exceptions: outlineOf(written),
    request: requestOfferAt(digests, record.seq),
    raw: whole(record.coded),
    shown: shown && whole(shown.coded),
    rules: [...rules],
    data,
    rawData: isSame ? undefined : asWritten,
    pattern: pattern && walk.counter.summaryOf(pattern),
  };
}
