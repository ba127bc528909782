const BASIC = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];

/** In the order of their codes. */
export const COLOR_NAMES = [...BASIC, ...BASIC.map((name) => `bright_${name}`)];
