// The browser's storage may be switched off or full. Neither may break the page.

export function readStored(key: string): string | undefined {
  try {
    return localStorage.getItem(`jaffle.${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Stores a value, and returns whether that worked. */
export function store(key: string, value: string): boolean {
  try {
    localStorage.setItem(`jaffle.${key}`, value);
    return true;
  } catch {
    return false;
  }
}

/** Calls `listener` when another tab stores something under `key`. */
export function onStored(key: string, listener: () => void): () => void {
  const handle = (event: StorageEvent): void => void (event.key === `jaffle.${key}` && listener());
  addEventListener('storage', handle);
  return () => removeEventListener('storage', handle);
}
