export const LEVELS = ['debug', 'info', 'warning', 'error', 'critical'] as const;

export type Level = (typeof LEVELS)[number];

/** What loggers call each level, in lower case. */
export const LEVEL_SPELLINGS: Record<Level, string[]> = {
  debug: 'debug trace verbose silly dbg dbug debu trc trce trac vrb finer finest'.split(' '),
  info: 'info notice information informational inf'.split(' '),
  warning: 'warning warn wrn'.split(' '),
  error: 'error err erro eror severe'.split(' '),
  critical: 'critical fatal panic crit emerg emergency alert dpanic fata ftl pnc'.split(' '),
};

const BY_NAME = new Map(
  LEVELS.flatMap((level) => LEVEL_SPELLINGS[level].map((name) => [name, level])),
);

const BY_LETTER: Record<string, Level> = {
  T: 'debug',
  V: 'debug',
  D: 'debug',
  I: 'info',
  N: 'info',
  W: 'warning',
  E: 'error',
  C: 'critical',
  F: 'critical',
};

export function levelNamed(name: string): Level | undefined {
  return BY_NAME.get(name) ?? BY_NAME.get(name.toLowerCase());
}

/** The level that a user names. What some loggers print, such as "eror", is a typo here. */
export function levelAskedFor(name: string): Level | undefined {
  return /^(?:eror|erro|debu|trac|fata)$/i.test(name) ? undefined : levelNamed(name);
}

/** Reads a value that is known to be a level: a name, a first letter, or one of pino's numbers. */
export function levelMeantBy(value: string): Level | undefined {
  // pino and bunyan count 10 for trace, 20 debug, 30 info, 40 warn, 50 error and 60 fatal.
  if (/^[1-6]\d$/.test(value)) return LEVELS[Math.max(0, Number(value[0]) - 2)];
  return levelNamed(value) ?? (/^[A-Z]\d?$/.test(value) ? BY_LETTER[value.charAt(0)] : undefined);
}

/** The level of an OpenTelemetry severity. It has four numbers for each level, and counts trace and debug apart. */
export const levelOfSeverity = (severity: number): Level | undefined =>
  LEVELS[Math.max(0, Math.ceil(severity / 4) - 2)];

const RANKS: Record<Level, number> = { debug: 0, info: 1, warning: 2, error: 3, critical: 4 };

export function rankOf(level: Level): number {
  return RANKS[level];
}

export function isErrorLevel(level: Level | undefined): boolean {
  return level === 'error' || level === 'critical';
}
