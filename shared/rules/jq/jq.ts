// This folder runs the jq queries in rules. Start at `run` below: data.ts reads the text as data,
// and shortcut.ts answers simple queries in JavaScript. Other queries go to jq itself, which is
// slow to call, so batch.ts sends it many documents at once.

import { loadJq } from 'jq-wasm';
import { fail } from '../../hcl/diagnostic.ts';

import { Batch } from './batch.ts';
import { readData, type Data } from './data.ts';
import { shortcutFor, type Shortcut } from './shortcut.ts';

export interface Jq {
  /**
   * Runs a query on some text. `onBusy` is told when jq starts and ends, since it may never end.
   */
  run(
    query: string,
    text: string,
    wanted: 'first' | 'all',
    onBusy?: (busy: boolean) => void,
  ): string[];
  /** Runs `work` only to collect the queries that it makes, and then answers them in batches. */
  rehearse(work: () => void): void;
  /** Throws a diagnostic if the query does not compile. */
  check(query: string): void;
}

const OUT_OF_MEMORY = {
  stdout: '',
  stderr: 'the query ran out of memory, and is switched off',
  exitCode: 1,
};

/** The first line of jq's complaint, without the parts that speak of files. */
function tidy(stderr: string): string {
  const [first = ''] = stderr.split('\n');
  return first
    .replace(/^jq: error(?: \(at [^)]*\))?:? */, '')
    .replace(/ at <top-level>.*| \(Unix shell quoting issues\?\)/g, '');
}

export async function createJq(): Promise<Jq> {
  let jq = await loadJq();
  /** Queries that have used up jq's memory, as `[repeat(1)]` does. They are not run again. */
  const exhausting = new Set<string>();

  /** Runs a query, or in a batch, the program that holds it. */
  const call = (
    query: string,
    json: string,
    onBusy?: (busy: boolean) => void,
    program?: string,
  ): ReturnType<typeof jq.raw> => {
    if (exhausting.has(query)) return OUT_OF_MEMORY;
    onBusy?.(true);
    try {
      const flags = program ? ['--null-input', '--raw-output'] : ['--compact-output'];
      // The space keeps a query that starts with a minus from being taken for an option.
      return jq.raw(json, ` ${program ?? query}`, flags);
    } catch {
      exhausting.add(query);
      // This instance never gets that memory back.
      void loadJq().then((fresh) => (jq = fresh));
      return OUT_OF_MEMORY;
    } finally {
      onBusy?.(false);
    }
  };
  const batch = new Batch();
  const shortcuts = new Map<string, Shortcut | undefined>();
  // A rule often asks several things of one line.
  let last: { text: string; data: Data } | undefined;

  return {
    run(query, text, wanted, onBusy) {
      if (last?.text !== text) last = { text, data: readData(text) };
      const { json, value } = last.data;
      if (!shortcuts.has(query)) shortcuts.set(query, shortcutFor(query));
      const quick = shortcuts.get(query)?.(value, json);
      if (quick !== undefined) return [quick];

      const known = batch.answer(query, json, (program, documents) => {
        const { stdout, exitCode } = call(query, documents, onBusy, program);
        return exitCode === 0 ? stdout.split('\n') : undefined;
      });
      if (known) return known;

      const { stdout, stderr, exitCode } = call(query, json, onBusy);
      const failed = exitCode !== 0 && !(wanted === 'first' && stdout);
      if (failed) fail(`jq: ${tidy(stderr)}`, 'Check the query against the data.');
      return stdout ? stdout.split('\n') : [];
    },
    rehearse: (work) => batch.rehearse(work),
    check(query) {
      // With no input, jq compiles the query and never runs it.
      const { stderr, exitCode } = call(query, '');
      if (exitCode === 0) return;
      fail(
        `This is not a valid jq query: ${tidy(stderr)}`,
        'Queries are jq 1.8, such as .user.name, .items[0] or {id, status}.',
      );
    },
  };
}

/** The part of jq that loading a config needs. */
export type JqCalls = Pick<Jq, 'run' | 'check'>;
