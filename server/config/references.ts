import { fail, suggest } from '../../shared/hcl/diagnostic.ts';
import { Namespace } from '../../shared/hcl/scope.ts';
import type { Value } from '../../shared/hcl/values.ts';
import type { AutoPorts } from '../process/ports.ts';
import type { LazyValues } from './lazy-values.ts';
import { childrenOf } from '../../shared/hcl/shapes/collections.ts';
import { toPort } from '../../shared/hcl/shapes/scalars.ts';
import { attribute, type Context, type Layers } from '../../shared/hcl/shapes/shape.ts';

/** What one block can be asked by others, as `process.api.port`, and by itself, as `self.port`. */
export class SourceReferences {
  constructor(
    private readonly values: LazyValues,
    private readonly autoPorts: AutoPorts,
  ) {}

  /** `process` or `job`, with the blocks of that type. */
  ofType(type: string, layers: Layers | undefined, context: Context): Namespace {
    let blocks: Map<string, Layers> | undefined;
    const all = (): Map<string, Layers> =>
      (blocks ??= layers ? childrenOf(layers, context) : new Map());
    return new Namespace(
      () => all().keys(),
      (name) => {
        const block =
          all().get(name) ?? fail(`There is no ${type} "${name}"`, suggest(name, all().keys()));
        return this.ofBlock(type, name, block, context);
      },
    );
  }

  private ofBlock(type: string, name: string, block: Layers, context: Context): Namespace {
    const port = (): Value => {
      const written = childrenOf(block, context).get('port');
      const shape = attribute((value) =>
        value === 'auto' ? this.autoPorts.for(name) : toPort(value),
      );
      return (written && shape.decode(written, context)) ?? null;
    };
    const attributes = new Map<string, () => Value>([
      ['name', () => name],
      ['port', () => this.values.get(`${type}.${name}.port`, port) ?? failWithoutPort(name)],
    ]);
    return new Namespace(
      () => attributes.keys(),
      (key) =>
        attributes.get(key)?.() ??
        fail(`A ${type} offers no "${key}"`, suggest(key, attributes.keys())),
    );
  }
}

function failWithoutPort(name: string): never {
  fail(`"${name}" has no port`, 'Give it one: port = 3000, or port = "auto".');
}
