/**
 * The answer to a call whose worker was replaced before it could give one. It has a file of its own,
 * so that start-up need not load all that a worker takes.
 */
export const REPLACED = Symbol('replaced');
