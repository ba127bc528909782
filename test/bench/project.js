import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { JAFFLE } from './harness.js';

export async function until(check, intervalMs = 5) {
  for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(intervalMs)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${check}`);
}

/** Runs `measure` against a started project, and stops it afterwards. */
export async function withProject(directory, args, measure, env = {}) {
  const child = spawn(process.execPath, [JAFFLE, 'start', '--port', '0', ...args], {
    cwd: directory,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const ended = once(child, 'close');
  let output = '';
  child.stdout.on('data', (bytes) => (output = (output + bytes).slice(-100_000)));
  try {
    const path = join(directory, '.jaffle/server.json');
    const { url, token } = JSON.parse(
      await until(() => existsSync(path) && readFileSync(path, 'utf8')),
    );
    const state = async () => (await fetch(`${url}/api/state`)).json();
    /** Gives a process the line of input that it is waiting for. */
    const release = async (name) => {
      await until(async () => (await state()).sources.find((source) => source.name === name).pid);
      await fetch(`${url}/api/sources/${name}/input`, {
        method: 'POST',
        body: '\n',
        headers: { Authorization: `Bearer ${token}` },
      });
    };
    return await measure({ pid: child.pid, url, token, release, state, output: () => output });
  } finally {
    child.kill();
    await ended;
  }
}

/** A script that, once released, writes so many lines a second, each with the time of its writing. */
export const steadyWriter = (perSecond, lines) => `process.stdin.once('data', () => {
  const started = Date.now();
  let written = 0;
  const timer = setInterval(() => {
    const now = Date.now();
    let text = '';
    while (written < Math.min(${lines}, (now - started) * ${perSecond / 1000})) text += '@' + now + ' ' + ++written + ' ' + 'x'.repeat(118) + '\\n';
    require('fs').writeSync(1, text);
    if (written >= ${lines}) clearInterval(timer);
  }, 5);
});`;

/** The percentage of one core that a process uses over some seconds. It reads /proc, so needs Linux. */
export async function cpuPercent(pid, seconds) {
  const ticks = () => {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
    return Number(fields[11]) + Number(fields[12]);
  };
  const before = ticks();
  await sleep(seconds * 1000);
  return (ticks() - before) / seconds;
}
