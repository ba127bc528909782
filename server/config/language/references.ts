import { fail, suggest } from '../../../shared/hcl/diagnostic.ts';
import { Namespace, withName } from '../../../shared/hcl/scope.ts';
import { markIf } from '../../../shared/hcl/sensitive.ts';
import { childrenOf } from '../../../shared/hcl/shapes/collections.ts';
import { decodePart } from '../../../shared/hcl/shapes/masks.ts';
import { toPort } from '../../../shared/hcl/shapes/scalars.ts';
import { attribute, type Context, type Layers } from '../../../shared/hcl/shapes/shape.ts';
import type { Value } from '../../../shared/hcl/values.ts';
import type { Loading } from './loading.ts';

export interface Referent {
  type: string;
  /** With the names of the modules that it is in. */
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
  const port = (): Value =>
    loading.values.get(`${type}.${name}.port`, () => {
      const written = childrenOf(block, context).get('port');
      const shape = attribute((value) =>
        value === 'auto' ? loading.autoPorts.for(name) : toPort(value),
      );
      const inner = withSelf(loading, source);
      const { value = null, mask } = decodePart(
        inner,
        () => written && shape.decode(written, inner),
      );
      return markIf(mask !== undefined, value);
    });

  return new Namespace(
    () => (port() === null ? ['name'] : ['name', 'port']),
    (key) => {
      if (key === 'name') return name;
      if (key !== 'port') fail(`A ${type} offers no "${key}"`, suggest(key, ['name', 'port']));
      return port() ?? fail(`"${name}" has no port`, 'Give it one: port = 3000, or port = "auto".');
    },
    { source: name },
  );
}
