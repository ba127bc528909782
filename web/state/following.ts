// Following an id: the view of every record that has it.
import { followedId, followTerm } from '../../shared/query/print.ts';
import type { Dashboard } from './dashboard.svelte.ts';
import { UNNARROWED } from './lens.svelte.ts';
import { linkFor } from './view-link.ts';

/** A second click within this time selects a word, and follows nothing. */
const DOUBLE_CLICK_MS = 250;

/** Shows an id's records in all sources. The browser's Back returns to the view before. */
export function followId({ lens, layout, scrollers }: Dashboard, id: string): void {
  if (followedId(lens.view.query) === id) return;
  history.replaceState(null, '', linkFor(lens.view));
  lens.set({ ...UNNARROWED, pinned: [], query: followTerm(id) });
  lens.cameToFollow = lens.view.query;
  history.pushState(null, '', linkFor(lens.view));
  for (const scroller of scrollers) scroller.follow();
  layout.uncoverLog();
}

/** Returns to the view before, or to the whole log if the search was typed or linked to. */
export function stopFollowing({ lens }: Dashboard): void {
  const canGoBack = lens.cameToFollow === lens.view.query;
  lens.cameToFollow = undefined;
  if (canGoBack) history.back();
  else lens.set({ query: '' });
}

/** Follows the id that was clicked, unless the click selects text. Gives whether it was on an id. */
export function followClicked(dashboard: Dashboard, { target }: MouseEvent): boolean {
  const id = target instanceof Element && target.closest<HTMLElement>('[data-id]')?.dataset.id;
  if (!id) return false;
  setTimeout(() => getSelection()?.isCollapsed && followId(dashboard, id), DOUBLE_CLICK_MS);
  return true;
}
