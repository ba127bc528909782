const MB = 1024 * 1024;

/**
 * The largest request, both before and after it is unpacked. An SDK's batch has a few hundred
 * kilobytes.
 */
export const MAX_BODY_BYTES = 16 * MB;

/**
 * The most bytes held for all requests that are being received or wait their turn. Beyond it,
 * senders are told to retry.
 */
export const MAX_HELD_BYTES = 48 * MB;

/**
 * The most values in one request. Two bytes can decode to an object of a hundred, so a limit on
 * size is not enough.
 */
export const MAX_VALUES = 1_000_000;

/** How deep lists and maps may nest in a body or an attribute. */
export const MAX_DEPTH = 20;

/** What one request may add to the feed. Its resource is repeated in each of its lines. */
export const MAX_WRITTEN_BYTES = 48 * MB;

/** The most senders that Jaffle did not start. Each is a row in every dashboard. */
export const MAX_SERVICES = 50;

export const MAX_CONNECTIONS = 256;

/** A request that has not arrived whole by then gives up its memory. */
export const REQUEST_TIMEOUT_MS = 30_000;

/** Logs or spans in one request. An empty one takes two bytes to send, and a whole line to keep. */
export const MAX_ITEMS = 100_000;
