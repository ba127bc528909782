/**
 * Whether a name is valid for a source. It has to fit in a file name, a URL and every line of the
 * log.
 */
export function isSourceName(name: string): boolean {
  // The first test spares most projects the compiling of the second.
  return (
    /^\w[\w.-]{0,63}$/.test(name) || /^[\p{L}\p{N}_@][\p{L}\p{N}\p{M}_@.:+/ -]{0,63}$/u.test(name)
  );
}

export const SOURCE_NAME_RULE = 'Use up to 64 letters, digits, - _ . and :';
