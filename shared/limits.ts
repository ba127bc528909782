const MB = 1024 * 1024;

/** The size of a config file. A larger one is surely a wrong path, such as a log or a dump. */
export const MAX_CONFIG_BYTES = 5 * MB;

/** Brackets, blocks and strings inside one another. The parser recurses once for each level. */
export const MAX_NESTING = 200;

/** Operators and lookups in one chain. The evaluator recurses once for each. */
export const MAX_CHAIN_LENGTH = 1000;

/** Sources in a project. Each holds file descriptors, a history file and a dashboard row. */
export const MAX_SOURCES = 1000;

/** Elements in one computed value, at all depths together. */
export const MAX_ELEMENTS = 1_000_000;

/** Operations, and elements handed to functions, in one load of a config: under a second's work. */
export const MAX_STEPS = 5_000_000;

/**
 * How long loading a config may take, which bounds work that is not counted in steps. Each `exec`
 * has the same limit of its own.
 */
export const LOAD_TIMEOUT_SECONDS = 10;

/** Different commands that `exec` runs in one load. Each takes a few milliseconds at the least. */
export const MAX_COMMANDS = 2000;

/** Strings and numbers in all the sensitive values. Every line of the log is searched for each. */
export const MAX_SECRETS = 10_000;

/** Characters in one computed value. */
export const MAX_TEXT_LENGTH = 16 * MB;

/** Characters in one log line. A longer one is split, so that any line fits RE2's fixed heap. */
export const MAX_LINE_LENGTH = MB;

/** The size of a request's body. No route needs more than some typed input. */
export const MAX_REQUEST_BYTES = MB;

/** Readers connected at once. Each holds a socket and one batch of the feed. */
export const MAX_READERS = 200;

/** A rule that spends this long on one line is taken never to end, and is switched off. */
export const MAX_RULE_MS = 1500;

/** A call that runs jq on many lines takes on no further line after this long. */
export const MAX_BATCH_MS = 100;
