import type { WrittenFilter } from '../../shared/filters/written-filter.ts';
import type { Problem } from '../../shared/problems/problem.ts';

export type PanelName = 'inspector' | 'filters' | 'patterns' | 'fields' | 'problems';

/** Tailwind's `max-lg`, which is what `Panel.svelte` uses. */
const PANEL_COVERS_LOG = '(width < 64rem)';

export interface Editing {
  filter: WrittenFilter;
  /** The stored filter that it will replace. */
  replaces?: string;
}

/** What is open around the log. */
export class Layout {
  panel = $state<PanelName>();
  editing = $state.raw<Editing>();
  /** The problem that the Problems panel was opened for. */
  problem = $state.raw<Pick<Problem, 'firstSeq'>>();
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

  showProblem({ firstSeq }: Problem): void {
    this.problem = { firstSeq };
    this.panel = 'problems';
    this.showsSources = false;
  }

  /** Closes whatever lies over the log. On a wide screen the panel is beside it, and stays. */
  uncoverLog(): void {
    this.showsSources = false;
    if (matchMedia(PANEL_COVERS_LOG).matches) this.panel = undefined;
  }

  edit(
    editing: Editing = { filter: { name: '', enabled: true, suppress: [''], replace: [] } },
  ): void {
    this.editing = editing;
    this.panel = 'filters';
  }
}
