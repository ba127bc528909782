// This folder builds OpenTelemetry traces from records in the feed. lines.ts defines how spans and
// logs are written there, and entry.ts reads a record as a part of a trace. Start here, where spans
// are put under their parents and logs under their spans. trace-search.ts finds the records for the
// page, list.ts summarises many traces, and text.ts writes one as text.
import { isTelemetry } from '../log/chunk.ts';
import { isErrorLevel } from '../log/level.ts';
import { isSpan, type TraceEntry } from './entry.ts';

/** The most spans and logs in one trace, since a trace is held whole in memory, even in a page. */
export const MAX_TRACE_ENTRIES = 20_000;

export interface TraceRow {
  entry: TraceEntry;
  depth: number;
  /** How many of the rows that follow are beneath it. */
  descendants: number;
  /** Whether the span's parent is missing, because it has not ended yet or was never sent. */
  isOrphan: boolean;
}

export interface Trace {
  id: string;
  name: string;
  start: number;
  duration: number;
  /** The rows, depth first, with siblings in the order of their starts. */
  rows: TraceRow[];
  spans: number;
  failedSpans: number;
  sources: string[];
}

const endOf = ({ start, duration = 0 }: TraceEntry): number => start + duration;

/**
 * Finds a parent for a log that names no span: the newest span of its source that was under way.
 */
const spanDuring = (spans: TraceEntry[], { source, start }: TraceEntry): TraceEntry | undefined =>
  spans.findLast((span) => span.source === source && span.start <= start && start <= endOf(span));

/**
 * Keeps one entry for a log that was both printed and exported. The exported copy has the exact
 * time and span, so it stays, and takes the printed line's sequence number.
 */
function withoutTwins(found: TraceEntry[]): TraceEntry[] {
  const keyOf = ({ source, workings }: TraceEntry): string => `${source} ${workings.printed}`;
  const printed = new Map<string, TraceEntry[]>();
  const inOrder = found.toSorted((a, b) => a.seq - b.seq);
  for (const entry of inOrder.filter((each) => !isTelemetry(each))) {
    const alike = printed.get(keyOf(entry)) ?? [];
    printed.set(keyOf(entry), alike);
    alike.push(entry);
  }
  const exported = inOrder.filter(isTelemetry).map((entry) => {
    const twin = entry.stream === 'echo' && printed.get(keyOf(entry))?.shift();
    return twin ? { ...entry, seq: twin.seq, stack: entry.stack ?? twin.stack } : entry;
  });
  return [...exported, ...[...printed.values()].flat()];
}

export function traceOf(id: string, found: TraceEntry[]): Trace {
  // A record may have this id only in passing, as a link from another trace does.
  const own = withoutTwins(found)
    .filter(({ traceId = id }) => traceId === id)
    .sort((a, b) => a.start - b.start || b.seq - a.seq);
  // An exporter that retries may send a span twice.
  const byId = new Map(own.filter(isSpan).map((span) => [span.spanId, span]));
  const entries = own.filter((entry) => !isSpan(entry) || byId.get(entry.spanId) === entry);
  const spans = entries.filter(isSpan);
  const logs = entries.filter((entry) => !isSpan(entry)).sort((a, b) => a.seq - b.seq);

  const children = new Map<TraceEntry | undefined, TraceEntry[]>();
  // Node's starts are whole milliseconds. Of spans that tie, the first to have ended came first.
  const asTheyEnded = spans.toSorted((a, b) => a.seq - b.seq);
  for (const entry of [...logs, ...asTheyEnded].sort((a, b) => a.start - b.start)) {
    const parent = isSpan(entry)
      ? byId.get(entry.workings.parent ?? '')
      : (byId.get(entry.spanId ?? '') ?? spanDuring(spans, entry));
    const siblings = children.get(parent) ?? [];
    children.set(parent, siblings);
    siblings.push(entry);
  }
  // Spans that are each other's parents have no root, and are reached only by the second list.
  const rows = flatten([...(children.get(undefined) ?? []), ...spans], children);

  const start = entries[0]?.start ?? 0;
  const timed = spans.length > 0 ? spans : entries;
  return {
    id,
    name: (rows.find(({ entry }) => isSpan(entry)) ?? rows[0])?.entry.name ?? '',
    start,
    duration: timed.reduce((end, entry) => Math.max(end, endOf(entry)), start) - start,
    rows,
    spans: spans.length,
    failedSpans: spans.filter(({ level }) => isErrorLevel(level)).length,
    sources: [...new Set(entries.map(({ source }) => source))],
  };
}

/**
 * Lists the tree depth first. It does not recurse, since a chain of spans could overflow the call stack.
 */
function flatten(
  roots: TraceEntry[],
  children: Map<TraceEntry | undefined, TraceEntry[]>,
): TraceRow[] {
  const rows: TraceRow[] = [];
  const seen = new Set<TraceEntry>();
  const path = [{ index: -1, left: roots.values() }];
  for (let top; (top = path.at(-1));) {
    const { value: entry } = top.left.next();
    if (!entry) {
      const row = rows[top.index];
      if (row) row.descendants = rows.length - top.index - 1;
      path.pop();
    } else if (!seen.has(entry)) {
      seen.add(entry);
      const depth = path.length - 1;
      const isOrphan = depth === 0 && entry.workings.parent !== undefined;
      path.push({ index: rows.length, left: (children.get(entry) ?? []).values() });
      rows.push({ entry, depth, descendants: 0, isOrphan });
    }
  }
  return rows;
}
