import type { FieldPick, Filter, Rules, RuleSet } from './rule-set.ts';

/** A logger or a filter, and what to call it. */
export interface RuleGroup {
  owner: string;
  rules: Rules;
}

export function filterOwner({ name, personal }: Pick<Filter, 'name' | 'personal'>): string {
  return `${personal ? 'your filter' : 'filter'} "${name}"`;
}

/** Whether a rule belongs to the named personal filter. The editor's draft has the name "". */
export function isPersonalRule(rule: string, filterName: string): boolean {
  return rule.endsWith(`${filterOwner({ name: filterName, personal: true })})`);
}

export function groupsOf({ root, loggers, filters }: RuleSet): RuleGroup[] {
  return [
    ...loggers.map((rules) => ({ owner: `the logger of "${rules.source}"`, rules })),
    { owner: 'the root logger', rules: root },
    ...filters.map((rules) => ({ owner: filterOwner(rules), rules })),
  ];
}

export interface NamedRule {
  kind:
    | 'level'
    | 'suppress_request'
    | 'suppress_regex'
    | 'suppress_query'
    | 'pick_fields'
    | 'replace_regex';
  /** The level, the pattern, the query or the fields. */
  text: string;
  /** Names it for people, and identifies it in counts, switches and failures. */
  name: string;
}

type Patterns = Omit<Rules, 'replace'> & { replace: { from: string }[] };

export function ruleName(
  kind: NamedRule['kind'],
  text: string,
  index: number,
  owner: string,
): string {
  return kind === 'level'
    ? `level "${text}" (of ${owner})`
    : `${kind} "${text}" (number ${index + 1} of ${owner})`;
}

export const describePick = ({ query, fields }: FieldPick): string =>
  fields.join(', ') + (query ? ` of ${query}` : '');

export function namedRules(rules: Patterns, owner: string): NamedRule[] {
  const { level, suppressRequest = [], suppress, suppressQuery = [], pick = [], replace } = rules;
  const named = (kind: NamedRule['kind'], texts: string[]): NamedRule[] =>
    texts.map((text, index) => ({ kind, text, name: ruleName(kind, text, index, owner) }));
  return [
    ...named('level', level ? [level] : []),
    ...named('suppress_request', suppressRequest),
    ...named('suppress_regex', suppress),
    ...named('suppress_query', suppressQuery),
    ...named('pick_fields', pick.map(describePick)),
    ...named(
      'replace_regex',
      replace.map(({ from }) => from),
    ),
  ];
}

/** The last name in a path, unless another of the paths ends in the same. */
export function shortName(path: string, all: string[]): string {
  const lastName = (each: string): string => /([^.]*[^.\d][^.]*)[.\d]*$/.exec(each)?.[1] ?? each;
  const isShared = all.some((other) => other !== path && lastName(other) === lastName(path));
  return isShared ? path : lastName(path);
}
