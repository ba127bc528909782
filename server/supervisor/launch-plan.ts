import type { SourceSpec } from '../config/source-spec.ts';

export interface LaunchPlan {
  /** What starts without being asked. */
  starts: Set<string>;
  /** Whose watch blocks are in force. */
  watches: Set<string>;
}

/** `names`, and all that they depend on through sources that `follow` accepts. */
export function withDependencies(
  names: string[],
  specs: SourceSpec[],
  follow: (spec: SourceSpec) => boolean = () => true,
): Set<string> {
  const byName = new Map(specs.map((spec) => [spec.name, spec]));
  const found = new Set(names);
  for (const name of found) {
    for (const dependency of byName.get(name)?.dependsOn ?? []) {
      const spec = byName.get(dependency);
      if (spec && follow(spec)) found.add(dependency);
    }
  }
  return found;
}

/** With `only`, just those and what they need. Otherwise all with `autostart`, and each job that is depended on. */
export function planLaunch(specs: SourceSpec[], only: string[] | undefined): LaunchPlan {
  if (only) {
    const starts = withDependencies(only, specs);
    return { starts, watches: starts };
  }
  const needed = new Set(specs.flatMap(({ dependsOn }) => dependsOn));
  const starts = specs.filter(
    ({ name, kind, autostart }) => autostart || (kind === 'job' && needed.has(name)),
  );
  return {
    starts: new Set(starts.map(({ name }) => name)),
    watches: new Set(specs.map(({ name }) => name)),
  };
}
