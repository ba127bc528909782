import { MAX_BATCH_MS } from '../../limits.ts';

/** Runs a program whose `inputs` are JSON documents, and gives its output lines unless it failed. */
type Call = (program: string, documents: string) => string[] | undefined;

interface Questions {
  documents: Set<string>;
  call: Call;
}

/** The most passes in a rehearsal. Each query that a line goes through takes one pass. */
const MAX_ROUNDS = 8;

/** The most documents in one call. With this many, the cost of the call itself is already small. */
const MAX_DOCUMENTS = 100;

/** Features that let one document's result depend on others. Such a query is never batched. */
const LOOKS_AROUND = /input|halt|\$__|import|include/;

/** Markers in a batch's output. Neither is JSON, so neither can be mistaken for a result. */
const [END, FAILED] = ['end of results', 'failed here'];

/** Thrown in a rehearsal, in the place of a result. */
export class Postponed extends Error {}

const POSTPONED = new Postponed();

/**
 * A call into jq costs over a millisecond, and a further document in it a hundredth of that. So rules
 * are first rehearsed on many lines, to learn what they will ask, and all of that is asked at once.
 */
export class Batch {
  private wanted: Map<string, Questions> | undefined;
  private answers = new Map<string, Map<string, string[]>>();

  /** A query's results on a document, if the last rehearsal has them. */
  answer(query: string, json: string, call: Call): string[] | undefined {
    const known = this.answers.get(query)?.get(json);
    if (known || !this.wanted) return known;
    const entry = this.wanted.get(query) ?? { documents: new Set<string>(), call };
    if (!LOOKS_AROUND.test(query)) this.wanted.set(query, entry);
    entry.documents.add(json);
    throw POSTPONED;
  }

  /**
   * Runs `work` to collect its queries, and answers them. A line stops at its first unanswered
   * query, so `work` is repeated until no new query turns up.
   */
  rehearse(work: () => void): void {
    this.answers = new Map();
    for (let round = 0, isNew = true; isNew && round < MAX_ROUNDS; round++) {
      const wanted = (this.wanted = new Map<string, Questions>());
      try {
        work();
      } finally {
        this.wanted = undefined;
      }
      isNew = false;
      for (const [query, { documents, call }] of wanted) {
        if (this.answers.has(query)) continue;
        this.answers.set(query, runAll(query, [...documents], call));
        isNew = true;
      }
    }
  }
}

/**
 * Builds a program that runs a query on one document after another. The stall guard sees only whole
 * calls, so the program stops between two documents once it has run for a while. A call that
 * lasts long is then always the fault of a single line.
 */
function programFor(query: string): string {
  const results = `(try ((${query}\n) | tojson) catch "${FAILED}"), "${END}"`;
  const stopIfLate = `if now > $__deadline then break $__batch else empty end`;
  return `(now + ${MAX_BATCH_MS / 1000}) as $__deadline | label $__batch | inputs | (${results}, ${stopIfLate})`;
}

/** A document on which the query fails is left out, to be asked for alone with its own error. */
function runAll(query: string, documents: string[], call: Call): Map<string, string[]> {
  const answers = new Map<string, string[]>();
  const program = programFor(query);
  for (let start = 0; start < documents.length;) {
    const some = documents.slice(start, start + MAX_DOCUMENTS);
    const outputs: string[][] = [[]];
    for (const line of call(program, some.join('\n')) ?? []) {
      if (line === END) outputs.push([]);
      else outputs.at(-1)?.push(line);
    }
    const finished = some.slice(0, outputs.length - 1);
    finished.forEach((json, index) => {
      const results = outputs[index];
      if (results && results.at(-1) !== FAILED) answers.set(json, results);
    });
    // If the call failed as a whole, all its documents are left out.
    start += finished.length || some.length;
  }
  return answers;
}
