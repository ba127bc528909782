/** A longer record is cut here, so that a reader never has to look further back or ahead. */
export const MAX_RECORD_LINES = 1000;

/** A line that comes this long after the one before it starts a new record. */
export const SILENCE_MS = 2000;
