/** What a name can be matched against. */
export interface Grouped {
  name: string;
  groups?: string[];
}

/** The source of that name, or else all that it stands for: a group's sources, a block's copies or a module's sources. */
export function membersOf(wanted: string, sources: Grouped[]): string[] {
  if (sources.some(({ name }) => name === wanted)) return [wanted];
  return sources
    .filter(({ name, groups }) => name.startsWith(`${wanted}.`) || groups?.includes(wanted))
    .map(({ name }) => name);
}

/** The names that users have given to groups, in the order of their first sources. */
export function groupsAmong(sources: Grouped[]): string[] {
  return [...new Set(sources.flatMap(({ groups = [] }) => groups))];
}

export function inGroup(group: string, sources: Grouped[]): string[] {
  return sources.filter(({ groups }) => groups?.includes(group)).map(({ name }) => name);
}
