import { explain } from '../hcl/diagnostic.ts';

import { parseTemplate } from '../hcl/parse.ts';
import { checkQuery } from '../query/check.ts';
import { Pattern } from '../regex/pattern.ts';
import type { RuleHost } from '../rules/compile.ts';
import { filterOwner, ruleName } from '../rules/names.ts';
import type { Filter, Replacement } from '../rules/rule-set.ts';
import { scopeFor } from '../rules/scope.ts';
import { compileTemplate } from '../rules/template.ts';
import type { FilterErrors, WrittenFilter } from './written-filter.ts';

/** Stands in for a rule that is switched off, so that the others keep their numbers. */
const UNCHANGED: Replacement['to'] = { kind: 'group', index: 0 };

/** Compiles a personal filter to the form of a config's filter. Use it only if it has no errors. */
export async function compileFilter(
  written: WrittenFilter,
  host: RuleHost,
): Promise<{ filter: Filter; errors: FilterErrors }> {
  const { engines, observer, switchedOff } = host;
  const regex = await engines.regex();
  const errorOf = (check: () => unknown): string | undefined => {
    try {
      return void check();
    } catch (error) {
      return explain(error);
    }
  };
  const patternError = (source: string): string | undefined =>
    errorOf(() => new Pattern(regex, source));
  const queryError = (text: string): string | undefined => errorOf(() => checkQuery(text, regex));

  const filter: Filter = { ...written, personal: true, replace: [] };
  const errors: FilterErrors = {
    suppress: written.suppress.map(patternError),
    suppressQuery: written.suppressQuery?.map(queryError) ?? [],
    suppressRequest: written.suppressRequest?.map(queryError) ?? [],
    pick: written.pick?.map(({ query }) => query && queryError(query)) ?? [],
    replace: [],
  };
  for (const [index, { from, to }] of written.replace.entries()) {
    const name = ruleName('replace_regex', from, index, filterOwner(filter));
    const error: FilterErrors['replace'][number] = { from: patternError(from) };
    let template = UNCHANGED;
    try {
      if (!error.from && !switchedOff.has(name)) {
        const parsed = parseTemplate({ name: 'to', text: to });

        // A query on constant data runs now, and may never end either.
        const { scope, jq } = await scopeFor(parsed, engines, (busy) =>
          observer.running(busy ? name : undefined),
        );
        template = compileTemplate(parsed, new Pattern(regex, from).syntax, { scope, jq });
      }
    } catch (thrown) {
      error.to = explain(thrown);
    }
    filter.replace.push({ from, to: template });
    errors.replace.push(error);
  }
  return { filter, errors };
}
