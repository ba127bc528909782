import type { Entry, Expression } from '../../../shared/hcl/ast.ts';
import type { Layers } from '../../../shared/hcl/shapes/shape.ts';
import { SOURCE_TYPES } from '../schema/root.ts';

/** The entries of a map that are written out under one of these keys. Nothing is evaluated. */
function writtenUnder(keys: string[], map: Expression): Entry[] {
  if (map.kind === 'list') return map.items.flatMap((item) => writtenUnder(keys, item));
  if (map.kind !== 'map') return [];
  return map.entries.filter(
    ({ key }) => key.kind === 'literal' && keys.includes(String(key.value)),
  );
}

/**
 * The name of a block's source within its module. Sources need different names, but the Python
 * Jaffle lets an app share its name with a job, a process or a kernel. Such an app is `app.NAME`.
 */
export function sourceNameOf(
  type: string,
  name: string,
  blocks: ReadonlyMap<string, Layers>,
): string {
  if (type !== 'app') return name;
  const isTaken = SOURCE_TYPES.some((other) => {
    if (other === 'app') return false;
    const namesakes = (blocks.get(other) ?? []).flatMap(({ value }) => writtenUnder([name], value));
    // The copies of a block have longer names, and leave the block's own name free.
    const hasCopies = namesakes.some(
      ({ value }) => writtenUnder(['count', 'for_each'], value).length > 0,
    );
    return namesakes.length > 0 && !hasCopies;
  });
  return isTaken ? `app.${name}` : name;
}
