import { fail } from '../hcl/diagnostic.ts';
import type { RegexEngine } from '../regex/engine.ts';
import { Pattern } from '../regex/pattern.ts';
import { parseQuery, type QueryNode } from './parse.ts';

/** Throws a diagnostic unless the text is a query that a rule can use. */
export function checkQuery(text: string, regex: RegexEngine): void {
  const check = (node: QueryNode): void => {
    if (node.kind === 'regex') Pattern.check(regex, node.source);
    else if (node.kind === 'not') check(node.item);
    else if ('items' in node) node.items.forEach(check);
  };
  check(parseQuery(text) ?? fail('This query is empty', 'Write one such as "path=/health".'));
}
