import { fail, suggest } from '../../../shared/hcl/diagnostic.ts';
import { Namespace, withName } from '../../../shared/hcl/scope.ts';
import { markIf } from '../../../shared/hcl/sensitive.ts';
import { childrenOf, publicNames, type Children } from '../../../shared/hcl/shapes/collections.ts';
import { decodePart } from '../../../shared/hcl/shapes/masks.ts';
import { toPort } from '../../../shared/hcl/shapes/scalars.ts';
import { attribute, type Context, type Layers } from '../../../shared/hcl/shapes/shape.ts';
import type { Value } from '../../../shared/hcl/values.ts';
import { ownerOfPort } from '../../process/ports.ts';
import type { Loading } from './loading.ts';

export interface Referent {
  type: string;
  /** The source's full name, which includes the modules that it is in. */
  name: string;
  block: Layers;
  context: Context;
}

/** The context of a source's own attributes, in which it is `self`. */
export function withSelf(loading: Loading, source: Referent): Context {
  const { context } = source;
  return { ...context, scope: withName(context.scope, 'self', sourceReference(loading, source)) };
}

/** What a source can be asked by others, as `process.api.port`, and by itself, as `self.port`. */
export function sourceReference(loading: Loading, source: Referent): Namespace {
  const { type, name, block, context } = source;
  const inner = (): Context => withSelf(loading, source);
  /** Evaluates a written port. `owner` is the key under which an "auto" port is kept. */
  const portIn = (written: Layers | undefined, owner: string): Value => {
    const shape = attribute((value) =>
      value === 'auto' ? loading.autoPorts.for(owner) : toPort(value),
    );
    const own = inner();
    const { value = null, mask } = decodePart(own, () => written && shape.decode(written, own));
    return markIf(mask !== undefined, value);
  };
  const port = (): Value =>
    loading.values.get(`${type}.${name}.port`, () =>
      portIn(childrenOf(block, context).get('port'), name),
    );

  const writtenPorts = (): Children => {
    const written = childrenOf(block, context).get('ports');
    return written ? publicNames('ports', written, childrenOf(written, inner())) : new Map();
  };
  const ports = new Namespace(
    () => writtenPorts().keys(),
    (key) => {
      const written = writtenPorts();
      if (!written.has(key))
        fail(
          `"${name}" has no port named "${key}"`,
          suggest(key, written.keys(), `Give it one: ports = { ${key} = "auto" }`),
        );
      return loading.values.get(`${type}.${name}.ports.${key}`, () =>
        portIn(written.get(key), ownerOfPort(name, key)),
      );
    },
  );

  return new Namespace(
    () => [
      'name',
      ...(port() === null ? [] : ['port']),
      ...(childrenOf(block, context).has('ports') ? ['ports'] : []),
    ],
    (key) => {
      if (key === 'name') return name;
      if (key === 'ports') return ports;
      if (key !== 'port')
        fail(`A ${type} offers no "${key}"`, suggest(key, ['name', 'port', 'ports']));
      return port() ?? fail(`"${name}" has no port`, 'Give it one: port = 3000, or port = "auto".');
    },
    { source: name },
  );
}
