// This folder evaluates a config on demand, so that its values may refer to one another in any
// order. Start with `Module`, here, which holds one folder's blocks and works each value out once
// through `lazy-values.ts`. `scope.ts` says what an expression can refer to. The other files each
// add one feature, such as variables, copies, module blocks or references to sources.

import { resolve } from 'node:path';
import type { Expression } from '../../../shared/hcl/ast.ts';
import {
  attempt,
  fail,
  failOnUndefined,
  located,
  suggest,
} from '../../../shared/hcl/diagnostic.ts';
import { Namespace } from '../../../shared/hcl/scope.ts';
import { markIf } from '../../../shared/hcl/sensitive.ts';
import {
  childrenOf,
  labelled,
  layersByKey,
  namedBlocks,
  publicNames,
  type Children,
} from '../../../shared/hcl/shapes/collections.ts';
import { mergedValue } from '../../../shared/hcl/shapes/data.ts';
import {
  checkMergeable,
  checkOnce,
  type Context,
  type Layers,
} from '../../../shared/hcl/shapes/shape.ts';
import type { Value } from '../../../shared/hcl/values.ts';
import { output, userFunction } from '../schema/language.ts';
import { SOURCE_TYPES } from '../schema/root.ts';
import { copiesOf, listCopies, referenceTo, type Copies, type Copy } from './copies.ts';
import type { Loading } from './loading.ts';
import { openModule, type Place } from './module-call.ts';
import { sourceReference } from './references.ts';
import { createScope } from './scope.ts';
import { sourceNameOf } from './source-names.ts';
import { defineUserFunction } from './user-functions.ts';
import { Variables } from './variables.ts';

/**
 * A folder's merged files, or the project's own. It evaluates nothing until it is asked, so its
 * blocks, and those of other modules, may refer to one another in any order.
 */
export class Module {
  readonly context: Context;
  readonly blocks: Map<string, Layers> = new Map();
  readonly variables: Variables;
  private readonly byType = new Map<string, Children>();

  constructor(
    readonly loading: Loading,
    readonly place: Place,
    bodies: Expression[],
  ) {
    const { diagnostics, regex, jq, secrets } = loading;
    const definitions = {
      directory: resolve(loading.directory, place.folder),
      namespaces: this.namespaces(),
    };
    const context: Context = (this.context = {
      scope: createScope(loading, { ...definitions, functions: [] }),
      diagnostics,
      regex,
      jq,
      folder: place.folder,
      sensitiveRanges: secrets.uses,
      part: undefined,
    });
    this.variables = new Variables(loading, {
      ...place,
      context,
      declared: () => this.named('variable'),
    });
    this.blocks = layersByKey(bodies, context);

    const written = this.blocks.get('function');
    const declared =
      written &&
      attempt(diagnostics, () => labelled('function', userFunction).decode(written, context));
    if (!declared) return;
    const functions = [...declared].map(([name, block]) =>
      defineUserFunction(name, block, () => context.scope),
    );
    context.scope = createScope(loading, { ...definitions, functions });
  }

  /** The names of the blocks of a type. If they cannot be read there are none, and `diagnostics` gets the reason. */
  namesOf(type: string, diagnostics = this.context.diagnostics): string[] {
    return [...(attempt(diagnostics, () => this.named(type))?.keys() ?? [])];
  }

  /** The blocks of a type, by name. Locals count as blocks of their own. */
  named(type: string): Children {
    const layers = this.blocks.get(type);
    if (!layers) return new Map();
    let named = this.byType.get(type);
    named ??= this.lazily(type, () => {
      if (type !== 'locals') return namedBlocks(type, layers, this.context);
      const withName = layers.find(({ labels }) => labels);
      if (withName)
        fail(
          'A locals block takes no name',
          'Write it as: locals { name = … }',
          withName.key.range,
        );
      return publicNames('locals', layers, childrenOf(layers, this.context));
    });
    this.byType.set(type, named);
    return named;
  }

  local(name: string): Value {
    const layers = this.find('locals', name, `Define it: locals { ${name} = … }`);
    return this.lazily(`local.${name}`, () => {
      checkOnce(name, layers);
      return mergedValue(layers, this.context.scope);
    });
  }

  output(name: string): Value {
    const layers = this.find(
      'output',
      name,
      `Add it to the module: output "${name}" { value = … }`,
    );
    return this.lazily(this.place.address ? name : `output.${name}`, () => {
      checkOnce(name, layers);
      const { value, sensitive = false } = output.decode(layers, this.context) ?? {};
      const result = markIf(sensitive, value ? mergedValue(value, this.context.scope) : null);
      if (sensitive) this.loading.secrets.addDerived(result);
      return result;
    });
  }

  copies(type: string, name: string): Copies {
    const block = this.find(type, name);
    return this.lazily(`${type}.${name}`, () => {
      checkMergeable(name, block);
      return copiesOf(name, block, this.context);
    });
  }

  /** The full name of the source that a block, or a copy of one, stands for. */
  sourceName(type: string, name: string): string {
    return this.place.prefix + sourceNameOf(type, name, this.blocks);
  }

  /** The modules that one of its module blocks brings in. */
  children(name: string): Module[] {
    return listCopies(this.copies('module', name)).map((copy) => this.child(name, copy));
  }

  private child(name: string, copy: Copy): Module {
    const block = this.find('module', name);
    return this.lazily(`module.${copy.name} (its source)`, () =>
      located(block[0].key.range, () => {
        const { place, bodies } = openModule(this.loading, this.place, block, copy);
        return new Module(this.loading, place, bodies);
      }),
    );
  }

  private lazily<T>(name: string, compute: () => T): T {
    return this.loading.values.get(this.place.address + name, compute);
  }

  private find(
    type: string,
    name: string,
    whenNone = `Define it: ${type} "${name}" { … }`,
  ): Layers {
    const named = this.named(type);
    const what = type === 'locals' ? 'local' : type;
    // A config may well ask whether there is a source or a module, which another file may add.
    const refuse = type === 'locals' ? failOnUndefined : fail;
    return (
      named.get(name) ??
      refuse(`There is no ${what} "${name}"`, suggest(name, named.keys(), whenNone))
    );
  }

  private namespaces(): Map<string, Namespace> {
    const { prefix } = this.place;
    const of = (type: string, get: Namespace['get']): Namespace =>
      new Namespace(() => this.named(type).keys(), get);
    const copied = (
      type: string,
      each: (name: string, copy: Copy) => Namespace,
    ): [string, Namespace] => [
      type,
      of(type, (name) =>
        referenceTo(this.copies(type, name), prefix + name, (copy) => each(name, copy)),
      ),
    ];
    return new Map([
      ['var', of('variable', (name) => this.variables.get(name))],
      ['local', of('locals', (name) => this.local(name))],
      copied('module', (name, copy) => {
        const child = this.child(name, copy);
        return new Namespace(
          () => child.named('output').keys(),
          (key) => child.output(key),
          { source: prefix + copy.name },
        );
      }),
      ...SOURCE_TYPES.map((type) =>
        copied(type, (name, { name: own, context }) =>
          sourceReference(this.loading, {
            type,
            name: this.sourceName(type, own),
            block: this.find(type, name),
            context,
          }),
        ),
      ),
    ]);
  }
}
