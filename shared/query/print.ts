// Writes queries, for the filters and searches that a click makes.
import { parseQuery, type QueryNode } from './parse.ts';

/** Text as one term of a query, whatever is in it. */
export function quoteTerm(text: string): string {
  return /^[\w.]+$/.test(text) && !/^(?:OR|AND)$/.test(text)
    ? text
    : `"${text.replace(/["”\\]/g, '\\$&')}"`;
}

/** Text as the value of a field in a query. */
export function quoteValue(text: string): string {
  return /^[\w./,*@:-]+$/.test(text) ? text : quoteTerm(text);
}

/** A search for the records that have an id. */
export const followTerm = (id: string): string => `follow:${quoteValue(id)}`;

/** The id, if a query is nothing but a search for one. */
export function followedId(query: string): string | undefined {
  const [, quoted, bare] = /^follow:(?:"([^"\\]+)"|([^\s"]+))$/.exec(query.trim()) ?? [];
  return quoted ?? bare;
}

/** A valid query with one more term that must hold. */
export function narrowed(query: string, term: string): string {
  const text = query.trim();
  // OR binds loosest, so such a query needs parentheses, and its words may then need quotes.
  const node = /\sOR\s/.test(text) ? parseQuery(text) : undefined;
  return `${node ? printQuery(node) : text} ${term}`.trim();
}

/** A pattern as one term of a query. */
export function regexTerm(source: string): string {
  return `/${source.replace(/\\.|\//g, (found) => (found === '/' ? '\\/' : found))}/`;
}

/** A query for all that a valid one does not find. */
export function negated(query: string): string {
  const node = parseQuery(query);
  return node ? `-(${printQuery(node, true)})` : '';
}

function printQuery(node: QueryNode, isOutermost = false): string {
  switch (node.kind) {
    case 'all':
      return node.items.map((item) => printQuery(item)).join(' ');
    case 'any': {
      const options = node.items.map((item) => printQuery(item)).join(' OR ');
      return isOutermost ? options : `(${options})`;
    }
    case 'not':
      return `-${printQuery(node.item)}`;
    case 'text':
      return quoteTerm(node.text);
    case 'follow':
      return followTerm(node.id);
    case 'regex':
      return regexTerm(node.source);
    case 'source':
    case 'stream':
      return `${node.kind}:${quoteValue(node.names.join(','))}`;
    case 'time':
      return `${node.edge}:${quoteValue(node.value)}`;
    case 'level':
      return `level${node.comparison}${node.level}`;
    case 'field':
      return `${node.path}${node.comparison}${quoteValue(node.value)}`;
  }
}
