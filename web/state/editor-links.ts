import type { WrittenPlace } from '../../shared/records/places.ts';
import type { Dashboard } from './dashboard.svelte.ts';
import { editorUrl } from '../../shared/problems/editors.ts';
import { PlaceLinks } from './place-links.ts';

/** Gives the link that opens a place of a source's log in the editor, if there is one. */
export type EditorLinks = (source: string, place: WrittenPlace) => string | undefined;

const byDashboard = new WeakMap<Dashboard, PlaceLinks>();

/**
 * Returns the page's maker of editor links. Only the owner gets links, and all rows share one cache
 * of the server's answers.
 */
export function editorLinksOf(dashboard: Dashboard): EditorLinks {
  const { session, preferences } = dashboard;
  const links =
    byDashboard.get(dashboard) ??
    new PlaceLinks((source, places) => session.client.files(source, places));
  byDashboard.set(dashboard, links);
  return (source, place) => {
    const file = session.canControl ? links.fileOf(source, place) : undefined;
    return file && editorUrl(preferences.editor, file, place.line, place.column);
  };
}
