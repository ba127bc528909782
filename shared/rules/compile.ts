import { messageOf } from '../errors.ts';

import { jqCallsIn } from '../hcl/functions/jq.ts';
import { StyledText } from '../log/styled-text.ts';
import { Pattern } from '../regex/pattern.ts';
import type { Engines } from './engines.ts';
import { Postponed } from './jq/batch.ts';
import type { Jq } from './jq/jq.ts';
import { shortcutFor } from './jq/shortcut.ts';
import { ruleName, type RuleGroup } from './names.ts';
import { Rewriter } from './replace.ts';
import type { Replacement, RuleFailure } from './rule-set.ts';
import { scopeFor } from './scope.ts';

/** A line on its way through the rules. */
export interface Line {
  /** With colour codes. */
  coded: string;
  /** Without them. */
  text: string;
}

export interface CompiledRule {
  name: string;
  /** Gives whether it matched. A replace rule changes `line` in place. */
  apply(line: Line): boolean;
  /** Present if it asks jq for more than a few fields: the lines that it may do so on. */
  asksJq?: { jq: Jq; pattern: Pattern };
}

export interface CompiledRules {
  suppress: CompiledRule[];
  replace: CompiledRule[];
}

/** Whoever owns the worker that the rules run in. */
export interface RuleObserver {
  failed(failure: RuleFailure): void;
  /** Called before and after a rule that might never end, so that it can be told which that is. */
  running(rule: string | undefined): void;
}

export interface RuleHost {
  engines: Engines;
  /** Rules to leave out, such as one that an earlier worker got stuck in. */
  switchedOff: ReadonlySet<string>;
  observer: RuleObserver;
}

type Apply = CompiledRule['apply'];

type Compiled = Omit<CompiledRule, 'name'>;

export async function compileRules(
  { rules, owner }: RuleGroup,
  host: RuleHost,
): Promise<CompiledRules> {
  const compiled: CompiledRules = { suppress: [], replace: [] };
  const add = async (
    list: CompiledRule[],
    name: string,
    compile: () => Promise<Compiled>,
  ): Promise<void> => {
    if (host.switchedOff.has(name)) return;
    const report = (error: unknown): void =>
      host.observer.failed({ rule: name, message: messageOf(error) });
    await compile().then(
      (rule) => list.push({ ...rule, name, apply: guarded(rule.apply, report) }),
      report,
    );
  };

  for (const [index, source] of rules.suppress.entries()) {
    await add(compiled.suppress, ruleName('suppress_regex', source, index, owner), async () => {
      const pattern = new Pattern(await host.engines.regex(), source);
      return { apply: (line) => pattern.test(line.text) };
    });
  }
  for (const [index, replacement] of rules.replace.entries()) {
    const name = ruleName('replace_regex', replacement.from, index, owner);
    await add(compiled.replace, name, () => compileReplacement(replacement, name, host));
  }
  return compiled;
}

/** A rule that fails on a line leaves it as it was, and is reported the first time. */
function guarded(apply: Apply, report: (error: unknown) => void): Apply {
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
