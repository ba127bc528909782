/** Names the files that a run is owed to. */
export function describeCauses([first, ...rest]: string[]): string {
  const others = rest.length === 1 ? ` and ${rest[0]}` : ` and ${rest.length} other files`;
  return `${first}${rest.length > 0 ? others : ''} changed`;
}
