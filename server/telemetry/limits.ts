const MB = 1024 * 1024;

/** One request, before and after it is unpacked. An SDK's batch has a few hundred kilobytes. */
export const MAX_BODY_BYTES = 16 * MB;

/** All the requests that are being received or wait their turn. Beyond it, senders are told to retry. */
export const MAX_HELD_BYTES = 48 * MB;

/** Values in one request. Two bytes can ask for an object of a hundred, so its size alone is no limit. */
export const MAX_VALUES = 1_000_000;

/** Lists and maps inside one another, in a body or an attribute. */
export const MAX_DEPTH = 20;

/** What one request may add to the feed. Its resource is repeated in each of its lines. */
export const MAX_WRITTEN_BYTES = 48 * MB;

/** Senders that Jaffle did not start. Each is a row in every dashboard. */
export const MAX_SERVICES = 50;

export const MAX_CONNECTIONS = 256;

/** A request that has not arrived whole by then gives up its memory. */
export const REQUEST_TIMEOUT_MS = 30_000;
