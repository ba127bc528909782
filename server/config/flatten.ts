import { isAbsolute, relative } from 'node:path';
import { suggest, type Diagnostic } from '../../shared/hcl/diagnostic.ts';
import { Named } from '../../shared/hcl/shapes/collections.ts';
import { isMasked, inheritMask } from '../../shared/hcl/shapes/masks.ts';
import { Located } from '../../shared/hcl/shapes/shape.ts';
import { groupsAmong, membersOf, type Grouped } from '../../shared/sources/groups.ts';
import type { DecodedModule, DecodedSource } from './decode.ts';
import { handlersOf } from './schema/apps.ts';
import { groupsOf } from './specs/common.ts';
import type { Settings, SourceBlocks, SourceType } from './schema/root.ts';

/** A config as one file would have it: merged and evaluated, with its modules and copies written out. */
export type Config = DecodedModule['values'] & {
  [Type in SourceType]?: Named<SourceBlocks[Type]>;
} & Settings;

type Logger = NonNullable<Settings['logger']>;

/** What the modules around a source add to it. */
interface Inheritance {
  /**
   * The name prefixes of the enclosing modules, innermost first. A name is looked for under each.
   */
  prefixes: string[];
  dependsOn: Located<string>[];
  loggers: Logger[];
}

const modulesIn = (module: DecodedModule): DecodedModule[] => [
  module,
  ...module.children.flatMap(modulesIn),
];

export const sourcesIn = (module: DecodedModule): DecodedSource[] =>
  modulesIn(module).flatMap(({ sources }) => sources);

const joinLists = <T>(a: T[], b: T[]): T[] => inheritMask([...a, ...b], a, b);

function joinLoggers(own: Logger | undefined, outer: Logger): Logger {
  const both = <T>(a: T[] | undefined, b: T[] | undefined): T[] | undefined =>
    a && b ? joinLists(a, b) : (a ?? b);
  const joined = {
    name: own?.name,
    level: own?.level ?? outer.level,
    format_regex: own?.format_regex ?? outer.format_regex,
    first_line_regex: own?.first_line_regex ?? outer.first_line_regex,
    stderr_level: own?.stderr_level ?? outer.stderr_level,
    suppress_regex: both(own?.suppress_regex, outer.suppress_regex),
    suppress_query: both(own?.suppress_query, outer.suppress_query),
    suppress_request: both(own?.suppress_request, outer.suppress_request),
    pick_fields: both(own?.pick_fields, outer.pick_fields),
    replace_regex: both(own?.replace_regex, outer.replace_regex),
    redact_regex: both(own?.redact_regex, outer.redact_regex),
  } satisfies Record<keyof Logger, unknown>;
  return inheritMask(joined, own, outer);
}

/** Writes modules out into one config, in which every name is a source's full name. */
export class Flattener {
  readonly config: Config;
  private readonly sources: Grouped[];
  private readonly known: Set<string>;

  constructor(
    root: DecodedModule,
    private readonly diagnostics: Diagnostic[],
  ) {
    this.sources = sourcesIn(root).map(({ name, block }) => ({ name, groups: groupsOf(block) }));
    const groups = modulesIn(root).flatMap(({ groups, prefix }) => [
      ...groups,
      prefix.slice(0, -1),
    ]);
    const blocks = new Set([...this.sources.map(({ name }) => name), ...groups.filter(Boolean)]);
    for (const { value, range } of sourcesIn(root).flatMap(({ block }) => block?.groups ?? [])) {
      if (blocks.has(value))
        diagnostics.push({
          severity: 'error',
          title: `"${value}" is the name of a block already`,
          remedy: 'Give the group another.',
          range,
        });
    }
    this.known = new Set([...blocks, ...groupsAmong(this.sources)]);
    const { variable, locals, output } = root.values;
    this.config = { variable, locals };
    this.add(root, { prefixes: [''], dependsOn: [], loggers: [] });
    const { logger, dashboard, history, telemetry, export: exports, dotenv } = root.settings;
    // An unknown source is only a warning here, since a pipe or a sender of telemetry is in no
    // config.
    for (const [, target] of exports ?? [])
      target.sources &&= this.resolve(target.sources, [''], 'warning');
    Object.assign(this.config, {
      logger,
      dashboard,
      history,
      telemetry,
      export: exports,
      dotenv,
      output,
    });
  }

  private add(module: DecodedModule, inheritance: Inheritance): void {
    const { prefixes } = inheritance;
    for (const source of module.sources) this.addSource(source, module, inheritance);

    for (const [name, filter] of module.settings.filter ?? []) {
      const own = module.prefix
        ? sourcesIn(module).map((each) => new Located(each.name, each.range))
        : undefined;
      // An unknown source is only a warning here: a personal filter may name one that another
      // branch or file defines.
      filter.sources = filter.sources ? this.resolve(filter.sources, prefixes, 'warning') : own;
      (this.config.filter ??= new Named()).set(module.prefix + name, filter);
    }
    for (const child of module.children) {
      const { logger } = child.settings;
      this.add(child, {
        prefixes: [child.prefix, ...prefixes],
        dependsOn: joinLists(inheritance.dependsOn, this.resolve(child.dependsOn, prefixes)),
        loggers: [...(logger ? [logger] : []), ...inheritance.loggers],
      });
    }
  }

  private addSource(
    source: DecodedSource,
    module: DecodedModule,
    { prefixes, dependsOn, loggers }: Inheritance,
  ): void {
    const { type, name, block } = source;
    if (!block) return;
    for (const logger of loggers) block.logger = joinLoggers(block.logger, logger);

    if (type === 'app') {
      const kernels = module.sources.filter((each) => each.type === 'kernel');
      if (block.kernel) [block.kernel] = this.resolve([block.kernel], prefixes);
      else if (kernels[0] && kernels.length === 1)
        block.kernel = new Located(kernels[0].name, source.range);
      for (const handler of handlersOf(block)) {
        handler.jobs &&= this.resolve(handler.jobs, prefixes);
      }
    } else if (type !== 'tail') {
      const own = this.resolve(block.depends_on ?? [], prefixes, 'error', name);
      const needed = joinLists(own, dependsOn);
      if (block.depends_on || needed.length > 0 || isMasked(needed)) block.depends_on = needed;
      // A folder on another machine does not start at the module's.
      if (!('connection' in block && block.connection)) block.cwd ??= module.folder || undefined;
      else if (module.folder && block.cwd && !isAbsolute(block.cwd))
        block.cwd = relative(module.folder, block.cwd) || '.';
      if (module.folder && 'watch' in block && block.watch) block.watch.dir ??= module.folder;
    }
    this.put(type, name, block);
  }

  private put<Type extends SourceType>(type: Type, name: string, block: SourceBlocks[Type]): void {
    const sources: { [Each in Type]?: Named<SourceBlocks[Each]> } = this.config;
    (sources[type] ??= new Named<SourceBlocks[Type]>()).set(name, block);
  }

  /**
   * Turns written names into full source names. Each means the nearest source or group that has it,
   * looking outwards from its module.
   */
  private resolve(
    wanted: Located<string>[],
    prefixes: string[],
    severity: Diagnostic['severity'] = 'error',
    dependent?: string,
  ): Located<string>[] {
    const resolved = wanted.flatMap((written) => {
      const { value, range } = written;
      const found = prefixes.map((prefix) => prefix + value).find((name) => this.known.has(name));
      if (found !== undefined)
        return (
          membersOf(found, this.sources)
            // A source that depends on its own group waits for the others.
            .filter((name) => name !== dependent || name === found)
            .map((name) => new Located(name, range))
        );

      const [nearest = ''] = prefixes;
      const others = [...this.known]
        .filter((name) => name !== dependent)
        .map((name) => (name.startsWith(nearest) ? name.slice(nearest.length) : name));
      const title = `There is no source "${value}"${dependent ? ` to depend on: ${dependent} → ${value}` : ''}`;
      this.diagnostics.push({
        severity,
        title,
        remedy: suggest(value, others, 'Add a block of that name.'),
        range,
      });
      return written;
    });
    return inheritMask(resolved, wanted);
  }
}
