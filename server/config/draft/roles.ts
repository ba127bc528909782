// Guesses, from names alone, what is part of the running project and what is not.
import { holdBack, type DraftSource } from './kind.ts';

const SIDE_FOLDER =
  /^_*(?:examples?|samples?|demos?|playgrounds?|templates?|fixtures?|tests?|testdata|e2e|bench(?:es|marks?)?|tools|scripts|hack)_*$/i;

const TOOL =
  /(?:^|[-_])(?:cli|xtask|tools?|gen|generate|codegen|migrate|migrations?|seed|setup|bench|fuzz)(?:$|[-_])|ctl$/i;

/** Whether a path leads through a folder of examples, tests or tools. */
export const isOnTheSide = (path: string): boolean =>
  path.split('/').some((part) => SIDE_FOLDER.test(part));

/** Whether a program seems to do one task and end. Running it unasked could change data. */
export const isTool = (name: string): boolean => TOOL.test(name);

/**
 * Keeps a tool from starting by itself. Its watch is removed too, or each edit after its first run
 * would do its task again.
 */
export function holdBackTool(source: DraftSource): void {
  holdBack(source, 'This looks like a tool or an example, so it waits to be asked for.');
  source.watch = undefined;
}
