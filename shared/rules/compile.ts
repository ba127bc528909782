import { messageOf } from '../wording/errors.ts';

import { jqCallsIn } from '../hcl/functions/jq.ts';
import { StyledText } from '../log/styled-text.ts';
import { Query } from '../query/query.ts';
import { Pattern } from '../regex/pattern.ts';
import type { Engines } from './engines.ts';
import { Postponed } from './jq/batch.ts';
import type { Jq } from './jq/jq.ts';
import { shortcutFor } from './jq/shortcut.ts';
import { describePick, ruleName, type NamedRule, type RuleGroup } from './names.ts';
import { Rewriter } from './replace.ts';
import type { RequestRule } from './requests.ts';
import type { Replacement, RuleFailure, RuleSet } from './rule-set.ts';
import { scopeFor } from './scope.ts';

/** A line on its way through the rules. */
export interface Line {
  /** The line with its colour codes. */
  coded: string;
  /** The line without colour codes. */
  text: string;
}

export interface CompiledRule {
  name: string;
  /** Gives whether it matched. A replace rule changes `line` in place. */
  apply(line: Line): boolean;
  /**
   * Present if the rule needs jq itself, and not just a shortcut. `pattern` finds the lines on
   * which it may call jq.
   */
  asksJq?: { jq: Jq; pattern: Pattern };
}

export interface CompiledRules {
  suppress: CompiledRule[];
  queries: { name: string; query: Query }[];
  picks: { name: string; query: Query | undefined; fields: string[] }[];
  replace: CompiledRule[];
}

/** Whoever owns the worker that the rules run in. */
export interface RuleObserver {
  failed(failure: RuleFailure): void;
  /**
   * Called with a rule's name before a step that might never end, and with nothing after it, so
   * that the owner knows which rule is stuck.
   */
  running(rule: string | undefined): void;
}

export interface RuleHost {
  engines: Engines;
  /** Rules to leave out, such as one that an earlier worker got stuck in. */
  switchedOff: ReadonlySet<string>;
  observer: RuleObserver;
  grouped?: RuleSet['grouped'];
}

type Apply = CompiledRule['apply'];

type Report = (error: unknown) => void;

type Compiled = Omit<CompiledRule, 'name'>;

export async function compileRules(
  { rules, owner }: RuleGroup,
  host: RuleHost,
): Promise<CompiledRules & { requests: RequestRule[] }> {
  const compiled: CompiledRules = { suppress: [], queries: [], picks: [], replace: [] };
  const requests: RequestRule[] = [];
  const { engines } = host;
  /** `add` compiles one rule and puts it in its list. A rule that cannot be compiled is reported. */
  const each = async <T>(
    kind: NamedRule['kind'],
    written: T[] | undefined,
    textOf: (rule: T) => string,
    add: (rule: T, name: string, report: Report) => Promise<unknown>,
  ): Promise<void> => {
    for (const [index, rule] of (written ?? []).entries()) {
      const name = ruleName(kind, textOf(rule), index, owner);
      const report: Report = (error) =>
        host.observer.failed({ rule: name, message: messageOf(error) });
      if (!host.switchedOff.has(name)) await add(rule, name, report).catch(report);
    }
  };

  await each('suppress_regex', rules.suppress, String, async (source, name, report) => {
    const pattern = new Pattern(await engines.regex(), source);
    compiled.suppress.push({ name, apply: guarded((line) => pattern.test(line.text), report) });
  });
  await each('suppress_query', rules.suppressQuery, String, async (text, name) => {
    const query = await Query.compile(text, engines, host.grouped);
    if (query) compiled.queries.push({ name, query });
  });
  await each('suppress_request', rules.suppressRequest, String, async (text, name) => {
    const query = await Query.compile(text, engines, host.grouped);
    if (query) requests.push({ name, query });
  });
  await each('pick_fields', rules.pick, describePick, async ({ query = '', fields }, name) =>
    compiled.picks.push({ name, fields, query: await Query.compile(query, engines, host.grouped) }),
  );
  await each(
    'replace_regex',
    rules.replace,
    ({ from }) => from,
    async (replacement, name, report) => {
      const { apply, asksJq } = await compileReplacement(replacement, name, host);
      compiled.replace.push({ name, asksJq, apply: guarded(apply, report) });
    },
  );
  return { ...compiled, requests };
}

/** A rule that fails on a line leaves it as it was, and is reported the first time. */
function guarded(apply: Apply, report: Report): Apply {
  let reported = false;
  return (line) => {
    try {
      return apply(line);
    } catch (error) {
      if (error instanceof Postponed) return false;
      if (!reported) report(error);
      reported = true;
      return false;
    }
  };
}

async function compileReplacement(
  { from, to }: Replacement,
  name: string,
  host: RuleHost,
): Promise<Compiled> {
  const pattern = new Pattern(await host.engines.regex(), from);
  const { scope, jq } = await scopeFor(to, host.engines, (busy) =>
    host.observer.running(busy ? name : undefined),
  );

  const apply: Apply = (line) => {
    const matches = pattern.findAll(line.text);
    if (matches.length === 0) return false;
    const result = new Rewriter(StyledText.parse(line.coded), pattern, scope).replace(matches, to);
    line.text = result.text;
    line.coded = result.encode();
    return true;
  };
  const isSlow = jqCallsIn(to).some(
    ({ args: [query] }) =>
      query?.value.kind !== 'literal' || !shortcutFor(String(query.value.value)),
  );
  return { apply, asksJq: jq && isSlow ? { jq, pattern } : undefined };
}

/** For a reader that has no worker to replace, and nobody to tell when a rule fails. */
export const UNOBSERVED: RuleObserver = { failed: () => undefined, running: () => undefined };
