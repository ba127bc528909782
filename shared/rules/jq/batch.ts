/** Runs a program on JSON documents, and gives its output lines unless it failed. */
type Call = (program: string, documents: string) => string[] | undefined;

interface Questions {
  documents: Set<string>;
  call: Call;
}

/** One for each query that a line goes through. */
const MAX_ROUNDS = 8;

/** A rule has little time for one call, so a call gets no more documents than this. */
const MAX_DOCUMENTS = 100;

/** With these, what a query gives for one document depends on the others. */
const LOOKS_AROUND = /input|halt|\$__|import|include/;

/** Neither is JSON, so neither can be a result. */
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

  /** `work` stops at each line's first open question, so it is run again for the next. */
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

/** A document on which the query fails is left out, to be asked for alone with its own error. */
function runAll(query: string, documents: string[], call: Call): Map<string, string[]> {
  const answers = new Map<string, string[]>();
  const program = `(try ((${query}\n) | tojson) catch "${FAILED}"), "${END}"`;
  for (let start = 0; start < documents.length; start += MAX_DOCUMENTS) {
    const some = documents.slice(start, start + MAX_DOCUMENTS);
    const outputs: string[][] = [[]];
    for (const line of call(program, some.join('\n')) ?? []) {
      if (line === END) outputs.push([]);
      else outputs.at(-1)?.push(line);
    }
    if (outputs.length !== some.length + 1) continue;
    some.forEach((json, index) => {
      const results = outputs[index];
      if (results && results.at(-1) !== FAILED) answers.set(json, results);
    });
  }
  return answers;
}
