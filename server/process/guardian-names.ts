// The names of the environment variables by which the guardian knows what to stop.

/** In the guardian's environment, this is followed by the id of a process group. */
export const GROUP_PREFIX = 'JAFFLE_GUARDED_GROUP_';

/** In the guardian's environment, this is followed by the mark of a child that is starting. */
export const MARK_PREFIX = 'JAFFLE_GUARDED_MARK_';

/** In a child's environment, this holds its mark, which is random. */
export const MARK_VARIABLE = 'JAFFLE_RUN_ID';
