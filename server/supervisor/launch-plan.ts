import type { SourceSpec } from '../config/specs/source-spec.ts';

export interface LaunchPlan {
  /** The names of the sources that start with the project. */
  starts: Set<string>;
  /** The names of the sources whose watch blocks and intervals are in force. */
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

/** What the command line has chosen among the sources. */
export interface Choice {
  /** Start only these sources, and what they depend on. */
  only?: string[];
  /** Leave these sources out, even if others depend on them. */
  except?: string[];
  /** Each runs once: no watch block or interval is in force. */
  isOneOff?: boolean;
}

/**
 * Chooses what starts with the project. With `only`, that is the named sources and their
 * dependencies. Otherwise it is every source with `autostart`, and each job that is depended on.
 */
export function planLaunch(all: SourceSpec[], { only, except = [], isOneOff }: Choice): LaunchPlan {
  const specs = all.filter(({ name }) => !except.includes(name));
  if (only) {
    const starts = withDependencies(
      only.filter((name) => !except.includes(name)),
      specs,
    );
    return { starts, watches: isOneOff ? new Set() : starts };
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
