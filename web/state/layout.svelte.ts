import type { WrittenFilter } from '../../shared/filters/written-filter.ts';

export type PanelName = 'inspector' | 'filters' | 'patterns';

export interface Editing {
  filter: WrittenFilter;
  /** The stored filter that it will replace. */
  replaces?: string;
}

/** What is open around the log. */
export class Layout {
  panel = $state<PanelName>();
  editing = $state.raw<Editing>();
  dialog = $state<'palette' | 'help' | 'share'>();
  /** The source whose terminal is open. */
  terminal = $state<string>();
  /** On a phone, the sources slide in over the log. */
  showsSources = $state(false);
  /** The pane that the keys act on. */
  pane = $state(0);

  toggle(panel: PanelName): void {
    this.panel = this.panel === panel ? undefined : panel;
  }

  edit(
    editing: Editing = { filter: { name: '', enabled: true, suppress: [''], replace: [] } },
  ): void {
    this.editing = editing;
    this.panel = 'filters';
  }
}
