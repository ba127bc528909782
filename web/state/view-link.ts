import { levelAskedFor, type Level } from '../../shared/log/level.ts';

/** All that a link has to hold for someone else to see the same place. */
export interface View {
  query: string;
  /** The sources to show. Empty means all. */
  sources: string[];
  muted: string[];
  /** Up to two sources, each shown in a pane of its own. */
  pinned: string[];
  level?: Level;
  range?: [from: number, to: number];
  raw: boolean;
  /** The fields that are shown as columns. */
  columns: string[];
  /** The chosen line's sequence number. */
  line?: number;
  /** What covers the log: one trace, by its id, or `list` for all of them. */
  trace?: string;
}

/** The most fields shown as columns. More would leave no room for the message. */
export const MAX_COLUMNS = 8;

export const columnsIn = (list: string | null | undefined): string[] =>
  [...new Set(list?.split(',').filter(Boolean))].slice(0, MAX_COLUMNS);

export function readView(search: string): View {
  const parameters = new URLSearchParams(search);
  const list = (name: string): string[] => parameters.get(name)?.split(',').filter(Boolean) ?? [];
  const number = (name: string): number | undefined => Number(parameters.get(name)) || undefined;
  const [from, to] = [number('from'), number('to')];
  return {
    query: parameters.get('q') ?? '',
    sources: list('sources'),
    muted: list('mute'),
    pinned: list('pin').slice(0, 2),
    level: levelAskedFor(parameters.get('level') ?? ''),
    range: from && to ? [from, to] : undefined,
    raw: parameters.has('raw'),
    columns: columnsIn(parameters.get('columns')),
    line: number('line'),
    trace: /^(?:list|[\da-f]{32})$/.exec(parameters.get('trace') ?? '')?.[0],
  };
}

export function linkFor(view: View): string {
  const { query, sources, muted, pinned, level, range, raw, columns, line, trace } = view;
  const values = {
    q: query,
    sources: sources.join(),
    mute: muted.join(),
    pin: pinned.join(),
    level,
    from: range?.[0],
    to: range?.[1],
    raw: raw && 1,
    columns: columns.join(),
    line,
    trace,
  };
  const parameters = new URLSearchParams(
    Object.entries(values).flatMap(([name, value]) => (value ? [[name, String(value)]] : [])),
  );
  return `${location.origin}${location.pathname}${parameters.size > 0 ? `?${parameters}` : ''}`;
}
