import {
  attempt,
  fail,
  failOnLimit,
  located,
  suggest,
  type SourceRange,
} from '../../shared/hcl/diagnostic.ts';
import { decodeFields } from '../../shared/hcl/shapes/block.ts';
import { Named } from '../../shared/hcl/shapes/collections.ts';
import { Data } from '../../shared/hcl/shapes/data.ts';
import type { Located, Shape } from '../../shared/hcl/shapes/shape.ts';
import type { Value } from '../../shared/hcl/values.ts';
import { MAX_SOURCES } from '../../shared/limits.ts';
import { listCopies } from './language/copies.ts';
import type { Module } from './language/module.ts';
import { withSelf } from './language/references.ts';
import { MODULE_FIELDS } from './schema/language.ts';
import {
  ROOT_FIELDS,
  SETTING_FIELDS,
  SOURCE_SHAPES,
  SOURCE_TYPES,
  type Settings,
  type SourceBlocks,
  type SourceType,
} from './schema/root.ts';
import { isSourceName, SOURCE_NAME_RULE } from './source-name.ts';

/** A source, by its full name. It has no `block` if that has errors. */
export type DecodedSource<Type extends SourceType = SourceType> = {
  [Each in Type]: {
    type: Each;
    name: string;
    range: SourceRange | undefined;
    block: SourceBlocks[Each] | undefined;
  };
}[Type];

/** All that is in one module, evaluated. The names in it are still as they were written. */
export interface DecodedModule {
  folder: string;
  prefix: string;
  /** The evaluated variables, locals and outputs, which `jaffle config` prints. */
  values: { variable?: Named<{ default: Data }>; locals?: Data; output?: Named<{ value: Data }> };
  settings: Settings;
  sources: DecodedSource[];
  /** The names of the blocks that stand for any number of sources: modules, and those with copies. */
  groups: string[];
  dependsOn: Located<string>[];
  children: DecodedModule[];
}

const SHAPES: { [Type in SourceType]: Shape<SourceBlocks[Type]> } = SOURCE_SHAPES;

/** Evaluates every block of a module and of those within it, and notes what is wrong with them. */
export class Decoder {
  /** The variables that can be set from outside. */
  readonly settable = new Set<string>();
  private sourceCount = 0;

  decode(module: Module): DecodedModule {
    const { folder, prefix, dependsOn } = module.place;
    const { context, blocks } = module;
    const { diagnostics } = context;
    const values = this.decodeValues(module);
    const groups: string[] = [];
    const each = <T>(type: string, decode: (name: string) => T[]): T[] =>
      module.namesOf(type).flatMap((name) => {
        const decoded = attempt(diagnostics, () => decode(name));
        // A block that fails to decode counts as a group, so that naming it is not a second error.
        if (!decoded || type === 'module' || module.copies(type, name).by)
          groups.push(prefix + name);
        return decoded ?? [];
      });

    const sources = SOURCE_TYPES.flatMap((type) =>
      each(type, (name) => this.decodeSources(module, type, name)),
    );
    const children = each('module', (name) =>
      module.children(name).map((child) => this.decode(child)),
    );
    const rest = [...blocks].filter(
      ([type]) => !Object.hasOwn(ROOT_FIELDS, type) || type in SETTING_FIELDS,
    );
    const settings: Settings = decodeFields('a config', ROOT_FIELDS, new Map(rest), context);
    return {
      folder,
      prefix,
      values,
      settings,
      sources,
      groups,
      children,
      dependsOn: attempt(diagnostics, dependsOn) ?? [],
    };
  }

  private decodeValues(module: Module): DecodedModule['values'] {
    const { context, variables, place } = module;
    const { diagnostics } = context;
    const settle = (type: string, get: (name: string) => Value): [string, Value][] =>
      module.namesOf(type).map((name) => [name, attempt(diagnostics, () => get(name)) ?? null]);

    const declared = settle('variable', (name) => variables.get(name));
    variables.validate();
    const names = declared.map(([name]) => name);
    for (const name of attempt(diagnostics, () => variables.settable) ?? [])
      this.settable.add(name);
    for (const [name, { key: range }] of place.inputs) {
      if (names.includes(name)) continue;
      const remedy = suggest(name, [...names, ...Object.keys(MODULE_FIELDS)]);
      diagnostics.push({
        severity: 'error',
        title: `This module has no variable "${name}"`,
        remedy,
        range,
      });
    }
    const locals = settle('locals', (name) => module.local(name));
    const outputs = settle('output', (name) => module.output(name));
    return {
      ...(declared.length > 0 && {
        variable: new Named(declared.map(([name, value]) => [name, { default: new Data(value) }])),
      }),
      ...(locals.length > 0 && { locals: new Data(new Map(locals)) }),
      ...(outputs.length > 0 && {
        output: new Named(outputs.map(([name, value]) => [name, { value: new Data(value) }])),
      }),
    };
  }

  private decodeSources<Type extends SourceType>(
    module: Module,
    type: Type,
    written: string,
  ): DecodedSource<Type>[] {
    const { loading } = module;
    const layers = module.named(type).get(written);
    if (!layers || this.sourceCount > MAX_SOURCES) return [];
    const { range } = layers[0].key;
    return located(range, () =>
      listCopies(module.copies(type, written)).map(({ name: own, context }) => {
        const name = module.sourceName(type, own);
        if (++this.sourceCount > MAX_SOURCES)
          failOnLimit(`There are more than ${MAX_SOURCES} sources`, 'Split the project in two.');
        if (!isSourceName(name))
          fail(`${JSON.stringify(name)} cannot be the name of a ${type}`, SOURCE_NAME_RULE);
        const inner = withSelf(loading, { type, name, block: layers, context });
        return {
          type,
          name,
          range,
          block: attempt(loading.diagnostics, () => SHAPES[type].decode(layers, inner)),
        };
      }),
    );
  }
}
