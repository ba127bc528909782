import { distance } from 'fastest-levenshtein';

export interface SourceFile {
  name: string;
  text: string;
}

export interface SourceRange {
  file: SourceFile;
  start: number;
  end: number;
}

export interface Diagnostic {
  severity: 'error' | 'warning';
  /** What was found. */
  title: string;
  /** What to do about it. */
  remedy: string;
  range?: SourceRange;
  /** What to say instead if the value that it names is sensitive. By default, the remedy stays. */
  safeWords?: { title: string; remedy?: string };
  /** Whether a sensitive value decides if this error happens at all. */
  isSensitive?: boolean;
  /** `try` and `can` do not excuse it: a limit has been passed, or values depend on each other. */
  isFatal?: boolean;
  /**
   * The error is about a variable, a local or a function that is not defined, and so is probably
   * misspelt.
   */
  isUndefinedName?: boolean;
}

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

export class DiagnosticError extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.title);
  }
}

export function fail(title: string, remedy: string, range?: SourceRange): never {
  throw new DiagnosticError({ severity: 'error', title, remedy, range });
}

/**
 * Fails with a second wording, `safeWords`, to use if the value is sensitive. By default that is
 * the same wording, which must then name no value.
 */
export function failWithSafeWords(
  title: string,
  remedy: string,
  safeWords: Diagnostic['safeWords'] = { title },
  range?: SourceRange,
): never {
  throw new DiagnosticError({ severity: 'error', title, remedy, safeWords, range });
}

/** Fails on a name that is not defined. `try` and `can` excuse this error, but with a warning. */
export function failOnUndefined(title: string, remedy: string, range?: SourceRange): never {
  throw new DiagnosticError({ severity: 'error', title, remedy, range, isUndefinedName: true });
}

export function failOnLimit(title: string, remedy: string): never {
  throw new DiagnosticError({ severity: 'error', title, remedy, isFatal: true });
}

/** What was found and what to do, in one line. Anything but a diagnostic is thrown on. */
export function explain(error: unknown): string {
  if (!(error instanceof DiagnosticError)) throw error;
  return `${error.message}. ${error.diagnostic.remedy}`;
}

/** Runs `work`, and gives `range` to a diagnostic that it throws without one. */
export function located<T>(range: SourceRange | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof DiagnosticError) error.diagnostic.range ??= range;
    throw error;
  }
}

/**
 * Runs `work` on text that is in no file. A diagnostic loses its range, so that it gets that of the
 * expression which holds the text.
 */
export function unlocated<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof DiagnosticError) error.diagnostic.range = undefined;
    throw error;
  }
}

/** Past this many, looking for more errors only makes the answer slower. */
const ENOUGH_DIAGNOSTICS = 300;

/** Runs `work`; a diagnostic that it throws is added to `diagnostics`, once, and ends only it. */
export function attempt<T>(diagnostics: Diagnostic[], work: () => T): T | undefined {
  if (diagnostics.length > ENOUGH_DIAGNOSTICS && diagnostics.at(-1)?.severity === 'error') {
    return undefined;
  }
  try {
    return work();
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    if (!diagnostics.includes(error.diagnostic)) diagnostics.push(error.diagnostic);
    return undefined;
  }
}

const MAX_LISTED_NAMES = 24;

/** A remedy for an unknown name: the near one if there is one, else the choices. */
export function suggest(name: string, known: Iterable<string>, whenNone = ''): string {
  const names = [...known];
  const [, before = '', after] = /^(.+)-(\d+)$/.exec(name) ?? [];
  if (names.includes(before)) return `To subtract, use spaces: ${before} - ${after}`;
  const shortened = names.filter((each) => each.length >= 3 && name.startsWith(each));
  const near = nearest(name, names) ?? (shortened.length === 1 ? shortened[0] : undefined);
  if (near !== undefined) return `Did you mean "${near}"?`;
  if (names.length === 0) return whenNone;
  const more = names.length > MAX_LISTED_NAMES ? ', …' : '.';
  return `Choose from: ${names.slice(0, MAX_LISTED_NAMES).join(', ')}${more}`;
}

const lettersOf = (word: string): string => [...word].sort().join('');

export function nearest(name: string, names: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.min(name.length, Math.max(3, Math.floor(name.length / 3) + 1));
  for (const candidate of names) {
    if (Math.abs(candidate.length - name.length) >= bestDistance) continue;
    const [a, b] = [name.toLowerCase(), candidate.toLowerCase()];
    // Two swapped letters count as two edits, but are likelier than any other two.
    let edits = distance(a, b);
    if (edits <= bestDistance && lettersOf(a) === lettersOf(b)) edits -= 0.5;
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best;
}
