import { dirname, delimiter } from 'node:path';
import { findPython } from '../../.ci/python.js';

export const PYTHON = findPython();
if (!PYTHON) throw new Error('No Python has what the tests need. "npm test" installs one.');

/** That Python comes first, and writes bytecode as it does for most people. */
export const WITH_PYTHON = {
  env: {
    PATH: `${dirname(PYTHON)}${delimiter}${process.env.PATH}`,
    VIRTUAL_ENV: '',
    PYTHONDONTWRITEBYTECODE: '',
  },
};

export const watchdog = (handler: string) => `app "watchdog" {
  class = "jaffle.app.watchdog.WatchdogApp"
  options { handlers = [{ ${handler} }] }
}\n`;

/** A kernel that tests `lib/x.py` with `tests/test_x.py`. */
export const AUTO_PYTEST = `kernel "py" {}
${watchdog('patterns = ["*.py"], code_blocks = ["pytest.handle_watchdog_event({event})"]')}
app "pytest" {
  class = "jaffle.app.pytest.PyTestRunnerApp"
  options {
    auto_test = ["tests/test_*.py"]
    auto_test_map { "lib/**/*.py" = "tests/{}/test_{}.py" }
  }
}\n`;
