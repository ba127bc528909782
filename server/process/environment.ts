/** What makes common tools print colours although their output is not a terminal. */
const COLOR_VARIABLES = {
  FORCE_COLOR: '1',
  CLICOLOR_FORCE: '1',
  PY_COLORS: '1',
  CARGO_TERM_COLOR: 'always',
};

/** Whether an environment asks for no colour. */
export function refusesColor(env: NodeJS.ProcessEnv): boolean {
  return env.FORCE_COLOR === undefined
    ? Boolean(env.NO_COLOR)
    : /^(?:0|false)$/.test(env.FORCE_COLOR);
}

/**
 * Whether a command captures a program's output, as `PORT=$(node -p 3000)` does. Forced colour
 * codes would end up in that value.
 */
export function capturesOutput(command: string | string[]): boolean {
  return typeof command === 'string' && /\$\((?!\()|`/.test(command);
}

/** Adds what keeps a child's output prompt and coloured, unless it is set already or has been unset. */
export function withOutputDefaults(env: NodeJS.ProcessEnv, color: boolean): NodeJS.ProcessEnv {
  // Whoever unsets FORCE_COLOR wants no colour forced, by any variable.
  const isColored =
    color && !refusesColor(env) && !('FORCE_COLOR' in env && env.FORCE_COLOR === undefined);
  const all: NodeJS.ProcessEnv = {
    PYTHONUNBUFFERED: '1',
    ...(isColored && COLOR_VARIABLES),
    ...env,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}
