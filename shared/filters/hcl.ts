import type { Expression } from '../hcl/ast.ts';
import { attempt, fail, type Diagnostic, type SourceFile } from '../hcl/diagnostic.ts';

import { parseFile, parseTemplate } from '../hcl/parse.ts';
import { printQuoted, printString, printTemplate } from '../hcl/printer.ts';
import { block } from '../hcl/shapes/block.ts';
import { labelled, layersByKey, listOf } from '../hcl/shapes/collections.ts';
import { about, type Context } from '../hcl/shapes/shape.ts';
import { FILTER_FIELDS, fromAndTo } from '../rules/blocks.ts';
import type { Engines } from '../rules/engines.ts';
import { scopeFor } from '../rules/scope.ts';
import type { WrittenFilter } from './written-filter.ts';

/** A filter block that does just what the personal filter does. Its templates must be valid. */
export function printFilter({
  name,
  enabled,
  sources,
  level,
  suppress,
  suppressQuery = [],
  suppressRequest = [],
  pick = [],
  replace,
}: WrittenFilter): string {
  const list = (items: string[]): string =>
    `[\n${items.map((item) => `    ${item},\n`).join('')}  ]`;
  const rules = replace.map(({ from, to }) => {
    const template = printQuoted(parseTemplate({ name: 'to', text: to }));
    return `{\n      from = ${printString(from)}\n      to   = ${template}\n    }`;
  });
  const picks = pick.map(({ query, fields }) => {
    const names = `fields = [${fields.map(printString).join(', ')}]`;
    return `{ ${query ? `query = ${printString(query)}, ` : ''}${names} }`;
  });
  const attributes = [
    !enabled && 'enabled = false',
    sources && `sources = [${sources.map(printString).join(', ')}]`,
    level && `level = ${printString(level)}`,
    suppress.length > 0 && `suppress_regex = ${list(suppress.map(printString))}`,
    suppressQuery.length > 0 && `suppress_query = ${list(suppressQuery.map(printString))}`,
    suppressRequest.length > 0 && `suppress_request = ${list(suppressRequest.map(printString))}`,
    picks.length > 0 && `pick_fields = ${list(picks)}`,
    rules.length > 0 && `replace_regex = ${list(rules)}`,
  ];
  return `filter ${printString(name)} {\n${attributes.map((line) => (line ? `  ${line}\n` : '')).join('')}}\n`;
}

/**
 * The shape of filter blocks for importing. Templates stay as written, so that they can be edited.
 */
const FILTER_BLOCKS = labelled(
  'filter',
  block('a filter', { ...FILTER_FIELDS, replace_regex: about(listOf(fromAndTo), 'Rewrites.') }),
);

/** The filter blocks of a file. Its other blocks are passed over. */
export async function readFilters(
  file: SourceFile,
  engines: Engines,
  diagnostics: Diagnostic[],
): Promise<WrittenFilter[]> {
  const parsed = parseFile(file);
  if ('diagnostics' in parsed) {
    diagnostics.push(...parsed.diagnostics);
    return [];
  }
  const { scope, jq } = await scopeFor(parsed.body, engines);
  const context: Context = { scope, jq, diagnostics, regex: await engines.regex() };
  return attempt(diagnostics, () => decodeFilters(parsed.body, file, context)) ?? [];
}

function decodeFilters(body: Expression, file: SourceFile, context: Context): WrittenFilter[] {
  const layers = layersByKey([body], context).get('filter');
  if (!layers)
    fail(
      `There is no filter block in ${file.name}`,
      'One looks like: filter "quiet" { suppress_regex = ["noise"] }',
    );

  return [...(FILTER_BLOCKS.decode(layers, context) ?? [])].map(([name, filter]) => ({
    name,
    enabled: filter.enabled ?? true,
    sources: filter.sources?.map(({ value }) => value),
    level: filter.level,
    suppress: filter.suppress_regex ?? [],
    suppressQuery: filter.suppress_query,
    suppressRequest: filter.suppress_request,
    pick: filter.pick_fields,
    replace: (filter.replace_regex ?? []).map(({ from, to }) => ({ from, to: printTemplate(to) })),
  }));
}
