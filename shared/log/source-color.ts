/** The terminal and the page each have this many colours for sources, in the same order. */
const SOURCE_COLOR_COUNT = 8;

/**
 * Which colour a source gets. Going by its place in the config keeps neighbours distinct; a source
 * that is no longer in the config goes by its name.
 */
export function sourceColor(name: string, names: readonly string[]): number {
  const place = names.indexOf(name);
  const sum = (): number => [...name].reduce((total, letter) => total + letter.charCodeAt(0), 0);
  return (place < 0 ? sum() : place) % SOURCE_COLOR_COUNT;
}
