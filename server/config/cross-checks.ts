import { suggest, type Diagnostic, type SourceRange } from '../../shared/hcl/diagnostic.ts';
import { MAX_SOURCES } from '../../shared/limits.ts';
import type { Config } from './schema.ts';
import type { Located } from '../../shared/hcl/shapes/shape.ts';

/** A source block, whether or not it had errors of its own. */
export interface Declared {
  type: string;
  name: string;
  range: SourceRange | undefined;
}

/** What can only be checked with the whole config in view. */
export function crossCheck(config: Config, declared: Declared[]): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const error = (title: string, remedy: string, range?: SourceRange): void =>
    void diagnostics.push({ severity: 'error', title, remedy, range });

  if (declared.length > MAX_SOURCES) {
    error(`There are more than ${MAX_SOURCES} sources`, 'Split the project in two.');
    return diagnostics;
  }

  const types = new Map<string, string>();
  for (const { type, name, range } of declared) {
    const other = types.get(name);
    if (other) error(`"${name}" is the name of a ${other} already`, 'Rename one of them.', range);
    types.set(name, type);
  }

  const commands = [...(config.process ?? []), ...(config.job ?? [])];
  const dependencies = new Map(commands.map(([name, block]) => [name, block.depends_on ?? []]));
  for (const [name, wanted] of dependencies) {
    for (const { value, range } of wanted.filter(({ value }) => !types.has(value))) {
      const others = [...types.keys()].filter((each) => each !== name);
      const remedy = suggest(value, others, 'Name a process or a job.');
      error(`There is no source "${value}" to depend on: ${name} → ${value}`, remedy, range);
    }
  }
  for (const { chain, range } of cyclesIn(dependencies)) {
    error(`These depend on each other: ${chain.join(' → ')}`, 'Remove one from depends_on.', range);
  }

  // Only a warning: a personal filter may name a source that another branch or file defines.
  for (const { sources = [] } of config.filter?.values() ?? []) {
    for (const { value, range } of sources.filter(({ value }) => !types.has(value))) {
      const title = `There is no source "${value}"`;
      diagnostics.push({ severity: 'warning', title, remedy: suggest(value, types.keys()), range });
    }
  }
  return diagnostics;
}

function cyclesIn(
  dependencies: Map<string, Located<string>[]>,
): { chain: string[]; range?: SourceRange }[] {
  const cycles: ReturnType<typeof cyclesIn> = [];
  const visited = new Set<string>();
  const path: string[] = [];
  const visit = (name: string): void => {
    if (visited.has(name)) return;
    visited.add(name);
    path.push(name);
    for (const { value, range } of dependencies.get(name) ?? []) {
      if (path.includes(value))
        cycles.push({ chain: [...path.slice(path.indexOf(value)), value], range });
      else visit(value);
    }
    path.pop();
  };
  for (const name of dependencies.keys()) visit(name);
  return cycles;
}
