import { escapeRegex } from '../../shared/regex/escape.ts';

/** Python's fnmatch, in which `*` and `?` match a slash like any other character. */
export function fnmatcher(patterns: string[], caseSensitive: boolean): (path: string) => boolean {
  const translate = (token: string, negation?: string, members?: string): string => {
    if (members !== undefined)
      return `[${negation ? '^' : ''}${members.replace(/[\\\]^]/g, '\\$&')}]`;
    return token.startsWith('*') ? '.*' : token === '?' ? '.' : escapeRegex(token);
  };
  const compiled = patterns.flatMap((pattern) => {
    const source = pattern.replace(/\*+|\[(!?)(\][^\]]*|[^\]]+)\]|[^]/g, translate);
    try {
      return new RegExp(`^${source}$`, caseSensitive ? 's' : 'is');
    } catch {
      // A range that runs backwards, such as [z-a], matches nothing.
      return [];
    }
  });
  return (path) => compiled.some((pattern) => pattern.test(path));
}
