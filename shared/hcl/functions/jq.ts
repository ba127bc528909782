import type { Expression, ExpressionOf } from '../ast.ts';
import { toJson } from '../json.ts';
import { descendants } from '../walk.ts';
import { define, text, type FunctionDefinition, type Parameter } from './definition.ts';

/** Runs a query on JSON, a Python dict or YAML flow text, and gives each result as compact JSON. */
export type RunJq = (query: string, data: string, wanted: 'first' | 'all') => string[];

const data: Parameter<string> = {
  name: 'data_str',
  convert: (value) => (typeof value === 'string' ? value : JSON.stringify(toJson(value))),
};

/** Adds the spaces of Python's `json.dumps`. Working on the text keeps large integers whole. */
function spaced(json: string): string {
  let result = '';
  let copied = 0;
  let inString = false;
  for (let index = 0; index < json.length; index++) {
    const character = json[index];
    if (character === '\\') index++;
    else if (character === '"') inString = !inString;
    else if (!inString && (character === ',' || character === ':')) {
      result += `${json.slice(copied, index + 1)} `;
      copied = index + 1;
    }
  }
  return result + json.slice(copied);
}

export function jqFunctions(runJq: RunJq): FunctionDefinition[] {
  const parameters = [text('query'), data] as const;
  return [
    define(['jq_first', 'jqf'], "A jq query's first result, as JSON.", parameters, (query, input) =>
      spaced(runJq(query, input, 'first')[0] ?? 'null'),
    ),
    define(
      ['jq_all', 'jq'],
      "All of a jq query's results, as a JSON list.",
      parameters,
      (query, input) => spaced(`[${runJq(query, input, 'all').join(',')}]`),
    ),
    define(
      ['jq_raw', 'jqr'],
      "A jq query's first result; a string comes without its quotes.",
      parameters,
      (query, input) => {
        const [first = '""'] = runJq(query, input, 'first');
        return first.startsWith('"') ? String(JSON.parse(first)) : spaced(first);
      },
    ),
  ];
}

const NAMES = new Set(jqFunctions(() => []).flatMap(({ names }) => names));

/** The calls that need jq, which is loaded only if there are any. */
export function jqCallsIn(root: Expression): ExpressionOf<'call'>[] {
  const calls: ExpressionOf<'call'>[] = [];
  for (const [node] of descendants(root)) {
    if (node.kind === 'call' && node.style === 'function' && NAMES.has(node.name)) calls.push(node);
  }
  return calls;
}
