const KEY = 'jaffle.token';

/** Storage may be switched off or full; the token then lasts as long as the page. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

/** The token from the link, or else the one kept from before. It does not stay in the address. */
export function takeToken(): string | undefined {
  const fromLink = /^#token=([\w-]+)/.exec(location.hash)?.[1];
  if (!fromLink) return withStorage((storage) => storage.getItem(KEY)) ?? undefined;
  withStorage((storage) => storage.setItem(KEY, fromLink));
  history.replaceState(null, '', location.pathname + location.search);
  return fromLink;
}
