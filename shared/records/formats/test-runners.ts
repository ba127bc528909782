// A failed test is one error, from its name to its place. Summaries and passing tests are not errors.
import { deeperThan, isBlank, messageBeforeFrames, paragraph, until } from '../blocks.ts';
import { entry, exception, notice, preamble, type Block, type Format } from '../format.ts';

/** Vitest's report of a failure ends in a horizontal line. Jest's `FAIL` line has no report. */
function vitestFailure(): Block {
  let isFirst = true;
  return ({ text, head }) => {
    if (isFirst && head?.kind !== 'exception') return 'done';
    isFirst = false;
    return text.startsWith('⎯⎯') ? 'last' : / FAIL /.test(text.slice(0, 7)) ? 'done' : 'in';
  };
}

const FAILED_ASSERTION = /^\s*(?:Failure\/Error|Assertion with|match \(=\) failed|Expected truthy)/;

/** Mocha, RSpec, ExUnit and Playwright number their failures, but Mocha and RSpec number other things too. */
function numberedItem(): Block {
  let message: Block | undefined;
  return (line) => {
    if (isBlank(line) || message?.(line) === 'in') return 'in';
    if (line.indent < 4 || /^\s*(?:\d+\) |[✓✔] )/.test(line.text)) return 'done';
    // An exception's message may go on in the first column.
    message = line.head?.kind === 'exception' ? messageBeforeFrames() : undefined;
    return FAILED_ASSERTION.test(line.text) ? 'error' : 'in';
  };
}

/** unittest prints a line of dashes under the test's name, and then a traceback. */
function unittestFailure(): Block {
  let rules = 0;
  return ({ text }) => {
    if (/^(?:={20}|Ran \d+ tests?)/.test(text) || (/^-{20}/.test(text) && ++rules > 1))
      return 'done';
    return 'in';
  };
}

export const testRunners: Format = {
  openings: [
    // Vitest and Jest.
    notice('error', /^ ?FAIL\s/, { block: vitestFailure }),
    notice('info', /^ ?PASS\s/),
    notice('error', /^ {2}● (?!Console$)/, { block: deeperThan(2) }),
    notice('info', /^\s*[✓✔√] /),
    notice('error', /^(?:\s*[×✗] .*\d ?ms[\])]?$| {2,}✕ )/),
    notice('info', /^(?:Test Suites|Tests|Snapshots|Time): +\d/),
    notice('info', /^Ran all test suites/),

    // TAP, and the reporter of node:test.
    notice('info', /^\s*not ok \d+.* # (?:TODO|SKIP)/),
    notice('error', /^\s*not ok \d+/, { block: deeperThan(1) }),
    notice('error', /^\s*✖ .* \([\d.]+ms\)$/),
    notice('error', /^ {2}✘ \[fail\]: /),
    preamble(/^ {2}\d+\) \S/, numberedItem),

    // pytest and unittest.
    notice('error', /^_{3,} \S.* _{3,}$/, { block: until(/^(?:_{3,} \S.* _{3,}$|={3,} )/) }),
    notice('error', /^(?:FAILED (?:\S+::|\()|ERROR \S+\.py)/),
    notice('error', /^(?:ERROR|FAIL): \w+ \([\w.]+\)/, { block: unittestFailure }),

    // Go, Cargo, Minitest, JUnit and PHPUnit.
    entry('error', /^\d+\) \w+\([\w.$]+\)$/),
    notice('error', /^\s*--- FAIL: /),
    notice('error', /^(?:[^{]+ \.\.\. FAILED(?: \(\w+\))?$|test result: FAILED)/),
    notice('error', /^(?: +\d+\) )?(?:Failure|Error):$/, { block: paragraph }),
    exception(/^\d+\) [\w\\]+::\w+/, {
      block: until(/^(?:\d+\) [\w\\]+::|FAILURES!|ERRORS!|--$)/),
    }),
  ],
};
