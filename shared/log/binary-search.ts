/** The first index at which `holds` is true, or the length. Once true, it must stay true. */
export function firstIndexWhere<T>(items: ArrayLike<T>, holds: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    // `middle` is within the bounds.
    if (holds(items[middle] as T)) high = middle;
    else low = middle + 1;
  }
  return low;
}
