/** A place in the project's own code. */
export interface Place {
  /** Relative to the project's folder. */
  file: string;
  line: number | null;
  column: number | null;
}

/** A distinct error in a source's present run, or in its last if it has ended. */
export interface Problem {
  source: string;
  /** The cause, in one line of at most 300 characters. */
  message: string;
  file: string | null;
  line: number | null;
  column: number | null;
  count: number;
  /**
   * The sequence numbers at which the problem's first and latest records begin. `firstSeq` also
   * identifies the problem.
   */
  firstSeq: number;
  lastSeq: number;
  /** When it last happened, in milliseconds since 1970. */
  time: number;
}

/** Some lines of a file, of which the first has the number `start`. */
export interface Excerpt {
  start: number;
  lines: string[];
}

export interface ProblemDetails extends Problem {
  /** The problem's first record, as it was written but without colours. */
  lines: string[];
  /** The paths in those lines that are the project's own code, as they are written there. */
  ownPaths: string[];
  /**
   * The sequence numbers of the problem's latest records, including the summaries and requests that
   * belong to it.
   */
  records: number[];
  /** The source code around the problem's place. Only the owner gets it. */
  excerpt?: Excerpt;
}

/** Such as `src/cart.js:3:22`. */
export function formatPlace({
  file,
  line,
  column,
}: Pick<Problem, keyof Place>): string | undefined {
  return file ? [file, line, line && column].filter(Boolean).join(':') : undefined;
}

/** The cause and the place, in one line. */
export function summaryOf(problem: Problem): string {
  const place = formatPlace({ ...problem, column: null });
  return place ? `${problem.message} (${place})` : problem.message;
}
