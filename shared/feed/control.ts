import type { SourceAction, SourceState } from '../protocol.ts';
import type { Client } from './client.ts';

/** Some sources, and all that they depend on. Each comes after its dependencies. */
export function withDependenciesFirst(names: string[], sources: SourceState[]): SourceState[] {
  const seen = new Set<string>();
  const visit = (name: string): SourceState[] => {
    const source = sources.find((each) => each.name === name);
    if (!source || seen.has(name)) return [];
    seen.add(name);
    return [...source.dependsOn.flatMap(visit), source];
  };
  return names.flatMap(visit);
}

/** Does the same to several sources. Dependencies start first, and stop last. */
export async function controlAll(
  client: Client,
  action: SourceAction,
  names: string[],
  sources: SourceState[],
): Promise<void> {
  const order = withDependenciesFirst(names, sources).filter(({ name }) => names.includes(name));
  for (const { name } of action === 'start' ? order : order.reverse())
    await client.control(name, action);
}
