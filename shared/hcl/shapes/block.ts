import { attempt, fail, nearest, suggest } from '../diagnostic.ts';
import { mismatch, type Value } from '../values.ts';
import { childrenOf, type Children } from './collections.ts';
import { decodePart, inheritMask, showAs } from './masks.ts';
import { decodeOnce, type Context, type Decoded, type Fields, type Shape } from './shape.ts';

export type Block<F extends Fields, Required extends keyof F = never> = {
  [Key in keyof F]?: Decoded<F[Key]>;
} & { [Key in Required]: Decoded<F[Key]> };

const INSTEAD_OF_DYNAMIC =
  'Any block can be set to an expression, as in: watch = var.on ? { patterns = ["src/**"] } : null';

/** Decodes the fields that are set, and reports those that `what` does not have. */
export function decodeFields<F extends Fields>(
  what: string,
  fields: F,
  children: Children,
  context: Context,
): Block<F> {
  const result: Record<string, unknown> = {};
  let masks: Record<string, unknown> | undefined;
  children.forEach((layers, key) => {
    attempt(context.diagnostics, () => {
      const field = Object.hasOwn(fields, key) ? fields[key] : undefined;
      if (!field) {
        const sort = layers[0].labels === undefined ? 'attribute' : 'block';
        const remedy = key === 'dynamic' ? INSTEAD_OF_DYNAMIC : suggest(key, Object.keys(fields));
        fail(`There is no ${sort} "${key}" in ${what}`, remedy, layers[0].key.range);
      }
      const { value, mask } = decodePart(context, () => decodeOnce(field, key, layers, context));
      result[key] = value;
      if (mask !== undefined) (masks ??= {})[key] = mask;
    });
  });
  if (masks) showAs(result, () => ({ ...result, ...masks }));
  // Each key has been given what its own field decoded.
  return inheritMask(result, children) as Block<F>;
}

/**
 * A fixed set of attributes and blocks. `what` names it in errors, such as "a process"; `required`
 * has an example for each field that must be set.
 */
export function block<F extends Fields, Required extends keyof F & string = never>(
  what: string,
  fields: F,
  required?: Record<Required, string>,
): Shape<Block<F, Required>> {
  const toFields = (value: Value): Map<string, Value> => {
    if (value instanceof Map) return value;
    const names = Object.keys(fields).join(', ');
    return mismatch('a block', value, `Write ${what} as { name = value }. It takes: ${names}.`);
  };
  return {
    schema: { nesting: 'single', fields, required: Object.keys(required ?? {}) },
    decode(layers, context) {
      const labelled = layers.find(({ labels }) => labels);
      if (labelled) fail('This block takes no name', 'Remove the name.', labelled.value.range);

      const children = childrenOf(layers, context, toFields);
      const result = decodeFields(what, fields, children, context);
      for (const [key, example] of Object.entries<string>(required ?? {})) {
        if (result[key] !== undefined) continue;
        // One that is misspelt or has an error of its own has been reported already.
        const misspelt = nearest(
          key,
          [...children.keys()].filter((name) => !(name in fields)),
        );
        if (misspelt || (children.has(key) && !(key in result))) return undefined;
        fail(
          `"${key}" is missing from ${what}`,
          `Add it: ${key} = ${example}`,
          layers[0].key.range,
        );
      }
      // The loop has found every required field set.
      return result as Block<F, Required>;
    },
  };
}
