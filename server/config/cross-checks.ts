import type { Diagnostic, SourceRange } from '../../shared/hcl/diagnostic.ts';
import type { Located } from '../../shared/hcl/shapes/shape.ts';
import { handlersOf } from './schema/apps.ts';
import type { DecodedSource } from './decode.ts';
import { describeCycle } from './language/lazy-values.ts';

/** What can only be checked with all the sources in view, once their names are resolved. */
export function crossCheck(sources: DecodedSource[]): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const error = (title: string, remedy: string, range?: SourceRange): void =>
    void diagnostics.push({ severity: 'error', title, remedy, range });

  const types = new Map<string, string>();
  for (const { type, name, range } of sources) {
    const other = types.get(name);
    if (other) error(`"${name}" is the name of a ${other} already`, 'Rename one of them.', range);
    types.set(name, type);
  }

  const expect = (wanted: string, { value, range }: Located<string>): void => {
    const type = types.get(value);
    if (type && type !== wanted)
      error(`"${value}" is a ${type}, and not a ${wanted}`, `Name a ${wanted} block.`, range);
  };
  const dependencies = new Map<string, Located<string>[]>();
  for (const { type, name, range, block } of sources) {
    if (!block || type === 'tail') continue;
    if (type !== 'app') {
      dependencies.set(name, block.depends_on ?? []);
    } else if (block.kernel) {
      expect('kernel', block.kernel);
      dependencies.set(name, [block.kernel]);
      for (const { jobs = [] } of handlersOf(block)) for (const job of jobs) expect('job', job);
    } else {
      error(
        '"kernel" is missing from an app',
        'Add kernel = "py", and the block: kernel "py" {}',
        range,
      );
    }
  }
  for (const { chain, range } of cyclesIn(dependencies)) {
    error(
      `These depend on each other: ${describeCycle(chain)}`,
      'Remove one from depends_on.',
      range,
    );
  }
  return [...diagnostics, ...sharedPorts(sources)];
}

/**
 * Warns of processes that have the same port. It is no error, because `--only` may start just one,
 * and some servers share a port on purpose.
 */
function sharedPorts(sources: DecodedSource[]): Diagnostic[] {
  const holders = new Map<string, string>();
  return sources.flatMap(({ type, name, range, block }) => {
    if (type !== 'process' || !block || block.disabled || block.autostart === false) return [];
    const ports = [block.port ?? [], ...(block.ports?.values() ?? [])].flat();
    return ports.flatMap((port): Diagnostic | [] => {
      const place = `${block.connection?.host}:${port}`;
      const holder = holders.get(place) ?? name;
      holders.set(place, holder);
      if (holder === name) return [];
      const remedy = 'Give each its own, such as "auto" or, for copies, 3000 + count.index.';
      return {
        severity: 'warning',
        title: `"${holder}" and "${name}" have the same port`,
        remedy,
        range,
      };
    });
  });
}

function cyclesIn(
  dependencies: Map<string, Located<string>[]>,
): { chain: string[]; range?: SourceRange }[] {
  const cycles: ReturnType<typeof cyclesIn> = [];
  const visited = new Set<string>();
  const path: string[] = [];
  const onPath = new Set<string>();
  const visit = (name: string): void => {
    if (visited.has(name)) return;
    visited.add(name);
    path.push(name);
    onPath.add(name);
    for (const { value, range } of dependencies.get(name) ?? []) {
      if (onPath.has(value))
        cycles.push({ chain: [...path.slice(path.indexOf(value)), value], range });
      else visit(value);
    }
    path.pop();
    onPath.delete(name);
  };
  for (const name of dependencies.keys()) visit(name);
  return cycles;
}
