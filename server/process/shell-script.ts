// When a terminal's first process ends, the rest get SIGHUP, which would cut a clean shutdown short.
// So a shell on a terminal gives way to a lone program, and otherwise waits for its command to end.

/** The first word of a script that is one simple command. If it is a program, `exec` can go before it. */
export function loneCommandIn(script: string): string | undefined {
  const [, first] = /^\s*([\w./-]+)(?: [^;&|()`\n]*)?$/.exec(script) ?? [];
  // The shell's own echo reads backslashes differently from the program of that name.
  return first === 'echo' ? undefined : first;
}

/**
 * Adds a trap to a script, so that on the stop signal its shell waits for the running command
 * before it exits.
 */
export function waitingOut(signal: NodeJS.Signals, script: string): string {
  return signal === 'SIGKILL' ? script : `trap exit ${signal.slice(3)}; ${script}`;
}
