import { attempt } from '../../shared/hcl/diagnostic.ts';
import { narrowed } from '../../shared/query/print.ts';
import type { PaneSources } from '../../shared/view/settings.ts';
import { readStored, store } from './storage.ts';
import { columnsIn, linkFor, MAX_COLUMNS, readView, type View } from './view-link.ts';

const toggled = (list: string[], name: string): string[] =>
  list.includes(name) ? list.filter((each) => each !== name) : [...list, name];

export const UNNARROWED = {
  query: '',
  sources: [],
  muted: [],
  level: undefined,
  range: undefined,
} satisfies Partial<View>;

/** What this tab has chosen to see. It changes nothing for anyone else. */
export class Lens {
  view = $state.raw<View>(readView(location.search));
  /** Lines up to this one have been cleared away. */
  after = $state(0);
  markers = $state.raw<{ after: number; time: number }[]>([]);
  /**
   * The query that a click on an id has set. While it is in force, the browser's Back leads to the
   * view before that click.
   */
  cameToFollow: string | undefined;
  private columnsKey: string | undefined;

  readonly panes: PaneSources[] = $derived.by(() => {
    const { sources, muted, pinned } = this.view;
    const alone = pinned.map((name) => ({ only: [name], except: [] }));
    const rest = sources.filter((name) => !pinned.includes(name));
    const main = { only: rest.length > 0 ? rest : undefined, except: [...muted, ...pinned] };
    return pinned.length === 2 ? alone : [main, ...alone];
  });

  readonly isNarrowed = $derived.by(() => {
    const { query, sources, muted, level, range } = this.view;
    return Boolean(query || sources.length || muted.length || level || range);
  });

  set(changes: Partial<View>): void {
    // Someone who searches the log, or picks a source, wants to see the log.
    const uncovers = (['query', 'level', 'sources'] as const).some(
      (key) => key in changes && changes[key] !== this.view[key],
    );
    this.view = { ...this.view, ...(uncovers && { trace: undefined }), ...changes };
  }

  /** Opens a trace or the list of them, or with nothing, the log again. The browser's Back returns. */
  showTrace(trace: View['trace']): void {
    history.replaceState(null, '', linkFor(this.view));
    this.set({ trace });
    history.pushState(null, '', linkFor(this.view));
  }

  paneOf(source: string): number {
    return Math.max(
      0,
      this.panes.findIndex(({ only }) => only?.includes(source)),
    );
  }

  /** Shows some sources alone, or all again if they are alone already. With `add`, joins them to the rest, or takes them out. */
  pickSources(names: string[], add: boolean): void {
    const { sources, pinned } = this.view;
    const arePicked = names.every((name) => sources.includes(name));
    const others = sources.filter((name) => !names.includes(name));
    const isUndone = arePicked && (add || others.length === 0);
    this.set({
      sources: [...(add ? others : []), ...(isUndone ? [] : names)],
      pinned: pinned.length === 2 ? [] : pinned,
    });
  }

  toggleMuted(name: string): void {
    const { muted, sources } = this.view;
    this.set({ muted: toggled(muted, name), sources: sources.filter((each) => each !== name) });
  }

  togglePinned(name: string): void {
    this.set({ pinned: toggled(this.view.pinned, name).slice(-2) });
  }

  /** Brings back this browser's columns for a project, unless the link has its own. */
  recallColumns(projectId: string): void {
    this.columnsKey = `columns.${projectId}`;
    if (this.view.columns.length === 0)
      this.set({ columns: columnsIn(readStored(this.columnsKey)) });
  }

  toggleColumn(field: string): void {
    const columns = toggled(this.view.columns, field).slice(-MAX_COLUMNS);
    this.set({ columns });
    if (this.columnsKey) store(this.columnsKey, columns.join());
  }

  narrowBy(term: string): void {
    const { query } = this.view;
    // A query that is still being typed may not be valid, and is then left as it is.
    this.set({ query: attempt([], () => narrowed(query, term)) ?? `${query} ${term}` });
  }
}
