import { REDACTED } from '../../log/redacted.ts';
import type { Expression } from '../ast.ts';
import type { Context } from './shape.ts';

/**
 * What is printed for the decoded blocks, lists and maps that hold secrets. A mask goes with a place
 * and not with a value, since one `true` cannot be told from another.
 */
const masks = new WeakMap<object, () => unknown>();

/** An attribute of a block, or an element of a list or a map. It has a `mask` if it is sensitive. */
export interface Part<T> {
  value?: T;
  mask?: unknown;
}

/**
 * Decodes one part, and collects its mask. It sets `context.part` for the duration, since a copy of
 * the context for each attribute would slow a large config down.
 */
export function decodePart<T>(context: Context, decode: () => T | undefined): Part<T> {
  const outer = context.part;
  const part: Part<T> = { value: undefined, mask: undefined };
  context.part = part;
  try {
    part.value = decode();
    return part;
  } finally {
    context.part = outer;
  }
}

export const shownOf = ({ value, mask }: Part<unknown>): unknown => mask ?? value;

/**
 * Sets what is printed for a decoded object. `shown` is called only at printing, because a block is
 * still added to after it is decoded.
 */
export function showAs(decoded: object, shown: () => unknown): void {
  masks.set(decoded, shown);
}

/** Masks a whole object, so that not even its keys or its length are printed. */
export function maskWhole(decoded: object): void {
  showAs(decoded, () => REDACTED);
}

/** Hides a collection that a sensitive expression went into, and has later errors at that place masked. */
export function noteSensitive({ range }: Expression, collection: object, context: Context): void {
  maskWhole(collection);
  context.sensitiveRanges?.add(range);
}

export const isMasked = (decoded: object | undefined): boolean =>
  decoded !== undefined && masks.has(decoded);

/** Hides all of `derived` if anything is hidden of what it was made from. */
export function inheritMask<T extends object>(derived: T, ...origins: (object | undefined)[]): T {
  if (origins.some(isMasked)) maskWhole(derived);
  return derived;
}

/** What may be printed for a decoded object. The objects within it have masks of their own. */
export function withMask(decoded: object): unknown {
  return masks.get(decoded)?.() ?? decoded;
}
