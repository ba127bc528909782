import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findPython } from '../../.ci/python.js';
import { medians, report } from './harness.js';
import { until, withProject } from './project.js';

export const title = 'Two small tests, from saving their module to the result';

export async function run(directory) {
  cpSync(new URL('../../examples/auto-pytest', import.meta.url), directory, { recursive: true });
  const python = findPython();
  const env = {
    PATH: `${dirname(python)}:${process.env.PATH}`,
    VIRTUAL_ENV: '',
    PYTHONDONTWRITEBYTECODE: '',
  };
  const module = join(directory, 'kitchen/toast.py');

  const measure = async ({ state, output }) => {
    await until(async () => (await state()).sources.every((source) => source.state === 'ready'));
    const timed = (work) => async () => {
      await sleep(300);
      const started = performance.now();
      await work();
      return performance.now() - started;
    };
    const results = () => output().split('2 passed').length;
    const warm = timed(() => {
      const before = results();
      writeFileSync(module, `${readFileSync(module, 'utf8')}#\n`);
      return until(() => results() > before, 1);
    });
    const cold = timed(() => {
      const args = ['-m', 'pytest', '-s', '-v', 'tests/test_toast.py'];
      const { stdout } = spawnSync(python, args, {
        cwd: directory,
        env: { ...process.env, ...env },
      });
      if (!stdout.includes('2 passed')) throw new Error(`pytest said: ${stdout}`);
    });
    return medians({ warm, cold }, 15);
  };
  const { warm, cold } = await withProject(directory, [], measure, env);
  report('pytest, cold', cold, 'ms');
  report('in the warm kernel', warm, 'ms');
  report('warm / cold', warm / cold, 'times', 0.25);
}
