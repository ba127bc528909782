import type { Problem } from '../../shared/problems/problem.ts';
import type { ProjectState } from '../../shared/protocol.ts';
import type { RuleSet } from '../../shared/rules/rule-set.ts';
import { scrubRules } from '../config/secrets/secrets.ts';
import { screenedProblem } from '../problems/screened-problem.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';

/** What a viewer sees in place of a config error, which quotes the config. */
const HIDDEN_CONFIG_ERROR = 'The owner can see the error.';

/**
 * A cache of screened rules. The state goes out every few seconds, but the rules change only with a
 * reload.
 */
const screenedRules = new WeakMap<RuleSet, RuleSet>();

/** The owner's state, without what a viewer may not know. */
export function stateForViewer(state: ProjectState, supervisor: Supervisor): ProjectState {
  const { project, screen } = supervisor;
  const shown: ProjectState = {
    ...state,
    role: 'viewer',
    viewers: null,
    exports: [],
    directory: null,
    folders: null,
    configError: state.configError && HIDDEN_CONFIG_ERROR,
  };
  if (!project.screening.isOn) return shown;

  const rules = screenedRules.get(state.rules) ?? scrubRules(state.rules, [...screen.values]);
  screenedRules.set(state.rules, rules);
  const sources = state.sources.map((source) => ({
    ...source,
    detail: source.detail && screen.text(source.detail),
    problem: source.problem && problemForViewer(source.problem, supervisor),
  }));
  const problems = state.problems.map((problem) => problemForViewer(problem, supervisor));
  return { ...shown, rules, sources, problems };
}

export function problemForViewer<T extends Problem>(
  problem: T,
  { project, screen }: Supervisor,
): T {
  return project.screening.isOn ? screenedProblem(problem, screen) : problem;
}
