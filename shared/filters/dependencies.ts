import type { WrittenFilter } from './written-filter.ts';

/** A template that only sets colours round the whole match. */
const ONLY_COLORS = /^(?:\$\{(?:fg|bg)\([^)]*\)\})*\\0(?:\$\{reset\(\)\})?$/;

function changesText({ pick = [], replace }: WrittenFilter): boolean {
  return pick.length > 0 || replace.some(({ to }) => !ONLY_COLORS.test(to));
}

/** Whether it could matter which of two filters runs first. */
function interact(a: WrittenFilter, b: WrittenFilter): boolean {
  const shareSource =
    !a.sources || !b.sources || a.sources.some((name) => b.sources?.includes(name));
  const readsText = (filter: WrittenFilter): boolean =>
    [filter.suppress, filter.suppressQuery, filter.pick, filter.replace].some(
      (rules) => rules?.length,
    );
  // `suppressRequest` reads records as they were written, so its place in the order makes no difference.
  return shareSource && ((changesText(a) && readsText(b)) || (changesText(b) && readsText(a)));
}

/**
 * The config's filters run before all personal ones. So a filter that moves into the config does
 * the same there only if these go with it: the earlier ones that it interacts with, in their order.
 */
export function filtersNeededBy(personal: WrittenFilter[], index: number): WrittenFilter[] {
  const moving = personal.slice(index, index + 1);
  for (const earlier of personal.slice(0, index).reverse()) {
    if (earlier.enabled && moving.some((later) => interact(earlier, later)))
      moving.unshift(earlier);
  }
  return moving.slice(0, -1);
}
