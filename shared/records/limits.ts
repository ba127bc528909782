/** A longer record is cut here, so that a reader never has to look further back or ahead. */
export const MAX_RECORD_LINES = 1000;

/** With no certain start in sight, this many lines are read to learn where records begin. */
export const LOOK_BACK_LINES = 3 * MAX_RECORD_LINES;

/** A line that comes this long after the one before it starts a new record. */
export const SILENCE_MS = 2000;
