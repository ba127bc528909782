import { realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Expression } from '../../../shared/hcl/ast.ts';
import {
  DiagnosticError,
  fail,
  failOnLimit,
  located,
  type SourceRange,
} from '../../../shared/hcl/diagnostic.ts';
import { childrenOf } from '../../../shared/hcl/shapes/collections.ts';
import { mergedValue } from '../../../shared/hcl/shapes/data.ts';
import { decodePart, type Part } from '../../../shared/hcl/shapes/masks.ts';
import {
  checkOnce,
  decodeOnce,
  strongest,
  type Layers,
  type Located,
  type Shape,
} from '../../../shared/hcl/shapes/shape.ts';
import type { Value } from '../../../shared/hcl/values.ts';
import { MAX_NESTING, MAX_SOURCES } from '../../../shared/limits.ts';
import { LOCAL_FILE } from '../inputs/files.ts';
import { MODULE_FIELDS } from '../schema/language.ts';
import type { Copy } from './copies.ts';
import { describeCycle } from './lazy-values.ts';
import type { Loading } from './loading.ts';
import type { Given } from './outside-values.ts';

/** Where a module stands in the project. */
export interface Place {
  /** The module's folder, relative to the project's. It is empty for the project itself. */
  folder: string;
  /** What its sources' names start with, such as `api.`. */
  prefix: string;
  /** How an expression outside refers to it, such as `module.api.`. */
  address: string;
  /** The config files that lead to it, its own last. */
  lineage: string[];
  inputs: ReadonlyMap<string, Given & { key: SourceRange | undefined }>;
  /** Where its module block is. */
  calledAt?: SourceRange;
  seesOutside: boolean;
  /** What all its sources wait for. */
  dependsOn(): Located<string>[];
}

export function rootPlace(files: string[]): Place {
  const lineage = files.slice(0, 1);
  return {
    folder: '',
    prefix: '',
    address: '',
    lineage,
    inputs: new Map(),
    seesOutside: true,
    dependsOn: () => [],
  };
}

/** Reads the folder that a module block names. What the block sets is evaluated only when it is needed. */
export function openModule(
  loading: Loading,
  parent: Place,
  block: Layers,
  { name, context }: Copy,
): { place: Place; bodies: Expression[] } {
  if (++loading.modules > MAX_SOURCES || parent.lineage.length > MAX_NESTING) {
    failOnLimit(
      `There are more than ${MAX_SOURCES} modules, or they nest more than ${MAX_NESTING} deep`,
      'Bring in fewer.',
    );
  }
  const children = childrenOf(block, context);
  const field = <T>(key: string, shape: Shape<T>): Part<T> => {
    const layers = children.get(key);
    return decodePart(context, () => layers && decodeOnce(shape, key, layers, context));
  };
  const { value: source, mask } = field('source', MODULE_FIELDS.source);
  if (mask !== undefined) {
    fail(
      "A module's source cannot be sensitive",
      'Its folder shows in paths and errors. If it may, use nonsensitive().',
      children.get('source')?.at(-1)?.key.range,
    );
  }
  if (!source) fail('"source" is missing from a module', 'Add it: source = "./services/api"');
  const folder = loading.files.nameOf(source.value);
  const file = located(source.range, () => findConfig(loading, folder, parent.lineage));

  const inputs = [...children]
    .filter(([key]) => !Object.hasOwn(MODULE_FIELDS, key))
    .map(([key, layers]) => {
      checkOnce(key, layers);
      const value = (): Value => mergedValue(layers, context.scope);
      return [
        key,
        { key: layers[0].key.range, range: strongest(layers).value.range, value },
      ] as const;
    });
  const place: Place = {
    folder,
    prefix: `${parent.prefix}${name}.`,
    address: `${parent.address}module.${name}.`,
    lineage: [...parent.lineage, file],
    inputs: new Map(inputs),
    calledAt: block[0].key.range,
    seesOutside:
      parent.seesOutside &&
      field('inherit_variables', MODULE_FIELDS.inherit_variables).value === true,
    dependsOn: () => field('depends_on', MODULE_FIELDS.depends_on).value ?? [],
  };
  return { place, bodies: readBodies(loading, [file, join(folder, LOCAL_FILE)]) };
}

function findConfig({ files, directory }: Loading, folder: string, lineage: string[]): string {
  const file = files.defaultFile(folder);
  if (!file)
    fail(
      `There is no jaffle.hcl in ${folder}`,
      'A module is a folder on this machine with a jaffle.hcl in it.',
    );
  const real = (name: string): string => realpathSync(resolve(directory, name));
  const start = lineage.findIndex((each) => real(each) === real(file));
  if (start < 0) return file;
  fail(
    `These modules bring each other in: ${describeCycle([...lineage.slice(start), file])}`,
    'Remove one of their module blocks.',
  );
}

function readBodies({ files, environment, diagnostics }: Loading, names: string[]): Expression[] {
  return names
    .filter((name) => files.has(name))
    .map((name) => {
      const body = files.parse(name, environment);
      if (body) return body;
      // Whatever refers to the module fails with an error that has been reported, and adds no other.
      const reported = diagnostics.findLast(({ severity }) => severity === 'error');
      throw reported ? new DiagnosticError(reported) : new Error(`${name} cannot be read`);
    });
}
