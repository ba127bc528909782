import { messageOf } from '../errors.ts';
import { fail } from '../hcl/diagnostic.ts';
import { jqCallsIn, jqFunctions } from '../hcl/functions/jq.ts';
import { createLibrary } from '../hcl/functions/library.ts';
import type { Scope } from '../hcl/scope.ts';
import { StyledText } from '../log/styled-text.ts';
import { Pattern } from '../regex/pattern.ts';
import type { Engines } from './engines.ts';
import { Rewriter } from './replace.ts';
import type { Replacement, RuleFailure, Rules } from './rule-set.ts';

/** A line on its way through the rules. */
export interface Line {
  /** With colour codes. */
  coded: string;
  /** Without them. */
  text: string;
}

export interface CompiledRules {
  canHide: boolean;
  hides(line: Line): boolean;
  /** Changes `line` in place. */
  rewrite(line: Line): void;
}

/** Whoever owns the worker that the rules run in. */
export interface RuleObserver {
  failed(failure: RuleFailure): void;
  /** Called before and after a rule that might never end, so that it can be told which that is. */
  running(rule: string | undefined): void;
}

export interface RuleHost {
  engines: Engines;
  /** Rules that an earlier worker got stuck in. */
  switchedOff: ReadonlySet<string>;
  observer: RuleObserver;
}

type Step = (line: Line) => boolean;

/** `owner` says whose rules they are, such as `filter "quiet"`. */
export async function compileRules(
  rules: Rules,
  owner: string,
  host: RuleHost,
): Promise<CompiledRules> {
  const compileAll = async <T>(
    items: T[],
    describe: (item: T) => string,
    compile: (item: T, rule: string) => Promise<Step>,
  ): Promise<Step[]> => {
    const steps: Step[] = [];
    for (const [index, item] of items.entries()) {
      const rule = `${describe(item)} (number ${index + 1} of ${owner})`;
      if (host.switchedOff.has(rule)) continue;
      const report = (error: unknown): void =>
        host.observer.failed({ rule, message: messageOf(error) });
      await compile(item, rule).then((step) => steps.push(guarded(step, report)), report);
    }
    return steps;
  };

  const suppress = await compileAll(
    rules.suppress,
    (source) => `suppress_regex "${source}"`,
    async (source) => {
      const pattern = new Pattern(await host.engines.regex(), source);
      return (line) => pattern.test(line.text);
    },
  );
  const replace = await compileAll(
    rules.replace,
    ({ from }) => `replace_regex "${from}"`,
    (replacement, rule) => compileReplacement(replacement, rule, host),
  );
  return {
    canHide: suppress.length > 0,
    hides: (line) => suppress.some((step) => step(line)),
    rewrite: (line) => replace.forEach((step) => step(line)),
  };
}

/** A rule that fails on a line leaves it as it was, and is reported the first time. */
function guarded(step: Step, report: (error: unknown) => void): Step {
  let reported = false;
  return (line) => {
    try {
      return step(line);
    } catch (error) {
      if (!reported) report(error);
      reported = true;
      return false;
    }
  };
}

async function compileReplacement(
  { from, to }: Replacement,
  rule: string,
  host: RuleHost,
): Promise<Step> {
  const pattern = new Pattern(await host.engines.regex(), from);
  const jq = jqCallsIn(to).length > 0 ? await host.engines.jq() : undefined;
  const onBusy = (busy: boolean): void => host.observer.running(busy ? rule : undefined);
  const scope: Scope = {
    functions: createLibrary(jq ? jqFunctions((...args) => jq.run(...args, onBusy)) : []),
    resolve: (name) => fail(`There is no "${name}" in a rule`, 'Refer to a group instead.'),
  };

  return (line) => {
    const matches = pattern.findAll(line.text);
    if (matches.length === 0) return false;
    const result = new Rewriter(StyledText.parse(line.coded), pattern, scope).replace(matches, to);
    line.text = result.text;
    line.coded = result.encode();
    return true;
  };
}
