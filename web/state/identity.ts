import { readStored, store } from './storage.ts';

/** The token from the link, or else the one kept from before. It does not stay in the address. */
export function takeToken(): string | undefined {
  const fromLink = /^#token=([\w-]+)/.exec(location.hash)?.[1];
  if (!fromLink) return readStored('token');
  store('token', fromLink);
  history.replaceState(null, '', location.pathname + location.search);
  return fromLink;
}

/** An id that this browser's tabs share, so that the server can ration their connections. */
export function browserId(): string {
  const id = readStored('browser')?.match(/^\w+$/)?.[0] ?? Math.random().toString(36).slice(2);
  store('browser', id);
  return id;
}
