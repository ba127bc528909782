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

/** Adds what keeps a child's output prompt and coloured, unless it is set already. */
export function withOutputDefaults(env: NodeJS.ProcessEnv, color: boolean): NodeJS.ProcessEnv {
  return { PYTHONUNBUFFERED: '1', ...(color && !refusesColor(env) && COLOR_VARIABLES), ...env };
}
