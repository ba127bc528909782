/** The source of that name, or else the copies or the module's sources that the name stands for. */
export function membersOf(name: string, sources: string[]): string[] {
  return sources.includes(name) ? [name] : sources.filter((each) => each.startsWith(`${name}.`));
}
