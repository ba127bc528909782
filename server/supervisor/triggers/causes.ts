/** Words the changed files that caused a run, as in "a.py and 3 other files changed". */
export function describeCauses([first, ...rest]: string[]): string {
  const others = rest.length === 1 ? ` and ${rest[0]}` : ` and ${rest.length} other files`;
  return `${first}${rest.length > 0 ? others : ''} changed`;
}
