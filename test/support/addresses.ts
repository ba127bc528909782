/**
 * Two loopback addresses. A project that is started on `OWN` answers on `OTHER` only while it is
 * open, so `OTHER` stands in for the network. macOS has no 127.0.0.2.
 */
export const [OWN, OTHER] =
  process.platform === 'linux' ? ['127.0.0.1', '127.0.0.2'] : ['::1', '127.0.0.1'];

/** The same link, as a teammate on the network would have it. */
export const overNetwork = (link: string) => link.replace(/\/\/[^/]+:/, `//${OTHER}:`);
