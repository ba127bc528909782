import { fail } from '../hcl/diagnostic.ts';
import type { RegexEngine } from '../regex/engine.ts';
import { Pattern } from '../regex/pattern.ts';
import { parseQuery, termsOf } from './parse.ts';

/** Throws a diagnostic unless the text is a valid query. An empty one is. */
export function checkSearch(text: string, regex: RegexEngine): void {
  for (const term of termsOf(parseQuery(text)))
    if (term.kind === 'regex') Pattern.check(regex, term.source);
}

/** Throws a diagnostic unless the text is a query that a rule can use. */
export function checkQuery(text: string, regex: RegexEngine): void {
  const terms = termsOf(parseQuery(text));
  if (terms.length === 0) fail('This query is empty', 'Write one such as "path=/health".');
  if (terms.some(({ kind }) => kind === 'time'))
    fail(
      'A rule cannot use since: or until:',
      'Use them in a search. To match such text, put it in "quotes".',
    );
  checkSearch(text, regex);
}
