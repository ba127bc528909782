import type { Problem, ProblemDetails } from '../../shared/problems/problem.ts';
import type { ProjectState } from '../../shared/protocol.ts';
import type { RuleSet } from '../../shared/rules/rule-set.ts';
import { scrubRules } from '../config/secrets.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';

/** An error quotes the config, which viewers may not read. */
const HIDDEN_CONFIG_ERROR = 'The owner can see the error.';

/** The state goes out every few seconds, and the rules change only with a reload. */
const screenedRules = new WeakMap<RuleSet, RuleSet>();

/** The owner's state, without what a viewer may not know. */
export function stateForViewer(state: ProjectState, supervisor: Supervisor): ProjectState {
  const { project, screen } = supervisor;
  const shown: ProjectState = {
    ...state,
    role: 'viewer',
    viewers: null,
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

/** A problem is made of the feed's text, and is screened as that is. */
export function problemForViewer<T extends Problem & Partial<ProblemDetails>>(
  problem: T,
  { project, screen }: Supervisor,
): T {
  if (!project.screening.isOn) return problem;
  const screened = (texts: string[] | undefined): string[] | undefined =>
    texts?.length ? screen.text(texts.join('\n')).split('\n') : texts;
  const { message, file, lines, ownPaths } = problem;
  return {
    ...problem,
    message: screen.text(message),
    file: file && screen.text(file),
    lines: screened(lines),
    ownPaths: screened(ownPaths),
  };
}
