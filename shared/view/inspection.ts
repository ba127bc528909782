import type { Stream } from '../log/chunk.ts';
import type { Level } from '../log/level.ts';
import { visibleText } from '../log/styled-text.ts';
import type { Pipeline } from '../rules/pipeline.ts';
import { dataTreeOf, type DataTree } from './data-tree.ts';
import { PatternWalk } from './pattern-walk.ts';
import type { Selection } from './selection.ts';
import { contentOf, type Content } from './spans.ts';

const MAX_SHOWN_LENGTH = 20_000;

/** Steps of a pattern walk: enough lines around this one to see which of its parts vary. */
const PATTERN_STEPS = 10;

export interface Inspection {
  seq: number;
  time: number;
  source: string;
  stream: Stream;
  level: Level | undefined;
  raw: Content;
  /** Absent if it is hidden. */
  shown?: Content;
  /** The rules that changed or hid it, in order. */
  rules: string[];
  data?: DataTree;
  /** The data of the raw line, where a config's rule has left other data. */
  rawData?: DataTree;
  /** The kind of line that it is. */
  pattern?: { label: string; regex: string };
}

/** `configOnly` is the pipeline without personal filters: what it leaves is what a new one would get. */
export function inspect(
  selection: Selection,
  configOnly: Pipeline,
  seq: number,
): Inspection | undefined {
  const { buffer, pipeline } = selection.digests;
  const chunk = buffer.chunkOf(seq);
  if (!chunk) return undefined;
  const { time, source, stream } = chunk;
  const raw = buffer.lineOf(chunk, seq);
  const rules: string[] = [];
  const line = pipeline.lensFor(chunk, (rule) => rules.push(rule))(raw);

  // Data that a config's rule has turned into prose can still be read, but no longer cut down.
  const pickable = dataTreeOf(configOnly.lensFor(chunk)(raw)?.text ?? '');
  const original = dataTreeOf(visibleText(raw));
  const asWritten = original && { ...original, regex: undefined };
  const data = pickable?.regex ? pickable : (asWritten ?? pickable);
  const isSame = JSON.stringify(data?.nodes) === JSON.stringify(original?.nodes);

  const walk = new PatternWalk(selection, seq);
  const template =
    line && stream !== 'event'
      ? walk.miner.add(source, line.text.replaceAll('\n', ' '))
      : undefined;
  for (let step = 0; step < PATTERN_STEPS; step++) walk.step();

  const options = { maxLength: MAX_SHOWN_LENGTH };
  return {
    seq,
    time,
    source,
    stream,
    level: line?.level,
    raw: contentOf(raw, options),
    shown: line && contentOf(line.coded, options),
    rules,
    data,
    rawData: isSame ? undefined : asWritten,
    pattern: template && { label: template.label, regex: template.regex },
  };
}
