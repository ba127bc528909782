// One line for each trace, made from its spans in any order.
import { isErrorLevel } from '../log/level.ts';
import type { TraceEntry } from './entry.ts';

export interface TraceSummary {
  id: string;
  /** The name of its root, or else of its earliest span. */
  name: string;
  start: number;
  duration: number;
  spans: number;
  failedSpans: number;
  sources: string[];
}

export type TraceOrder = 'newest' | 'slowest';

export class TraceList {
  private readonly traces = new Map<string, TraceSummary & { hasRoot: boolean }>();
  private readonly matching = new Set<TraceSummary>();

  get size(): number {
    return this.matching.size;
  }

  /** A trace is listed if any of its spans is a match. */
  add(span: TraceEntry, isMatch: boolean): void {
    const { traceId: id, start, duration = 0, name, source } = span;
    if (!id) return;
    let trace = this.traces.get(id);
    if (!trace) {
      trace = { id, name, start, duration, spans: 0, failedSpans: 0, sources: [], hasRoot: false };
      this.traces.set(id, trace);
    }
    const isRoot = span.workings.parent === undefined;
    const leads = isRoot || (!trace.hasRoot && start <= trace.start);
    const end = Math.max(trace.start + trace.duration, start + duration);
    if (leads) trace.name = name;
    if (!trace.sources.includes(source)) trace.sources.push(source);
    if (leads) trace.sources.sort((a, b) => Number(b === source) - Number(a === source));
    trace.hasRoot ||= isRoot;
    trace.start = Math.min(trace.start, start);
    trace.duration = end - trace.start;
    trace.spans++;
    if (isErrorLevel(span.level)) trace.failedSpans++;
    if (isMatch) this.matching.add(trace);
  }

  first(count: number, order: TraceOrder): TraceSummary[] {
    const key = order === 'newest' ? 'start' : 'duration';
    return [...this.matching].sort((a, b) => b[key] - a[key]).slice(0, count);
  }
}
