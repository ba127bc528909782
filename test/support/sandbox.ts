import { spawn, type ChildProcess } from 'node:child_process';

import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';

import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { isPortFree } from '../../server/process/ports.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'dist/server/jaffle.js');

export async function until<T>(what: string, check: () => T | Promise<T>) {
  const deadline = Date.now() + 60_000;
  for (;;) {
    const result = await check();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
    await sleep(15);
  }
}

/** Each worker has ports of its own, below those that Jaffle and the system choose from. */
const PORTS_PER_WORKER = 100;
const { VITEST_POOL_ID, TEST_PARALLEL_INDEX = 0 } = process.env;
const firstPort = VITEST_POOL_ID
  ? 12_000 + PORTS_PER_WORKER * Number(VITEST_POOL_ID)
  : 11_000 + PORTS_PER_WORKER * Number(TEST_PARALLEL_INDEX);
let portsGiven = 0;

export const freePort = () =>
  until('a free port', () => {
    const port = firstPort + (portsGiven++ % PORTS_PER_WORKER);
    return isPortFree(port) && port;
  });

/** For a test that waits until Jaffle gives up on something. */
export const IMPATIENT = { env: { JAFFLE_PATIENCE: '1' } };

/** Stops the command's clock, so that no delay counts as a silence in a record, or as time passed. */
export const STILL_CLOCK = {
  env: { NODE_OPTIONS: '--import=data:text/javascript,Date.now=(t=>()=>t)(Date.now())' },
};

/** One run of the built command. */
export class Invocation {
  stdout = '';
  stderr = '';
  readonly child: ChildProcess;
  readonly ended: Promise<{ code: number | null; stdout: string; stderr: string }>;

  constructor(child: ChildProcess) {
    this.child = child;
    child.stdout!.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    child.stderr!.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.ended = new Promise((resolve) =>
      child.on('close', (code) => resolve({ code, stdout: this.stdout, stderr: this.stderr })),
    );
  }

  async printed(text: string) {
    await until(text, () => (this.stdout + this.stderr).includes(text)).catch((error) => {
      throw new Error(`${error.message}, in:\n${this.stdout.slice(-2000)}${this.stderr}`);
    });
  }

  /** Does something, and waits for text that is printed after that. */
  async printsAfter(action: () => unknown, text: string) {
    const from = this.stdout.length;
    await action();
    await until(text, () => this.stdout.includes(text, from)).catch((error) => {
      throw new Error(`${error.message}, in:\n${this.stdout.slice(from)}`);
    });
    return this.stdout.slice(from);
  }

  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.child.kill(signal);
    return this.ended;
  }
}

export class Server extends Invocation {
  url = '';
  token = '';

  get link() {
    return `${this.url}/#token=${this.token}`;
  }

  request(path: string, init: RequestInit = {}) {
    const headers = { Authorization: `Bearer ${this.token}`, ...init.headers };
    return fetch(this.url + path, { ...init, headers });
  }

  async state() {
    return (await this.request('/api/state')).json();
  }

  async source(name: string) {
    return (await this.state()).sources.find((source) => source.name === name);
  }

  /** Waits for a source to be in a state, and to pass `check`. */
  reaches(name: string, state: string, check = (source) => Boolean(source)) {
    return until(`${name} to be ${state}`, async () => {
      const source = await this.source(name);
      return source?.state === state && check(source) && source;
    });
  }

  control(name: string, action: string) {
    return this.request(`/api/sources/${name}/${action}`, { method: 'POST' });
  }
}

interface Options {
  env?: Record<string, string>;
  input?: string | Buffer;
}

/** A project folder of its own, and whatever has been started in it. */
export class Sandbox {
  readonly directory = realpathSync(mkdtempSync(join(tmpdir(), 'jaffle-test-')));
  /** The command to run. */
  bin = BIN;
  private readonly started: Invocation[] = [];

  path(name: string) {
    return join(this.directory, name);
  }

  write(files: Record<string, string | Buffer>) {
    for (const [name, contents] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), contents);
    }
    return this;
  }

  example(name: string) {
    const isOwn = (path: string) => !/\/(?:\.jaffle|node_modules|jaffle\.local\.hcl)$/.test(path);
    cpSync(join(ROOT, 'examples', name), this.directory, { recursive: true, filter: isOwn });
    return this;
  }

  /** Lets its programs import this repository's packages. */
  withPackages() {
    symlinkSync(join(ROOT, 'node_modules'), this.path('node_modules'));
    return this;
  }

  /** Changes some text in a file, as an editor would. */
  edit(name: string, from: string, to: string) {
    return this.write({ [name]: this.read(name).replace(from, to) });
  }

  config(text: string) {
    return this.write({ 'jaffle.hcl': text });
  }

  read(name: string) {
    return existsSync(this.path(name)) ? readFileSync(this.path(name), 'utf8') : '';
  }

  /** The environment of a user who has said nothing about colour. */
  environment(extra: Options['env'] = {}) {
    // Node reads extra certificates at every start, and nothing here leaves the machine.
    const { FORCE_COLOR, NO_COLOR, PORT, NODE_EXTRA_CA_CERTS, ...rest } = process.env;
    return {
      ...rest,
      JAFFLE_PATIENCE: '4',
      // Test projects stay out of the user's own `jaffle ls`.
      XDG_STATE_HOME: join(tmpdir(), `jaffle-test-state-${process.getuid()}`),
      ...extra,
    };
  }

  spawn(args: string[], options: Options = {}) {
    return this.launch(Invocation, args, options);
  }

  run(args: string[], options: Options = {}) {
    return this.spawn(args, { input: '', ...options }).ended;
  }

  runToEnd(args: string[] = [], options: Options = {}) {
    return this.run(['start', '--port', '0', '--exit-when-done', ...args], options);
  }

  async start(args: string[] = [], options: Options = {}) {
    const port = args.includes('--port') ? [] : ['--port', '0'];
    const server = this.launch(Server, ['start', ...port, ...args], options);
    await server.printed('#token=');
    const [, url, token] = /(http:\S+)\/#token=([\w-]+)/.exec(server.stderr)!;
    return Object.assign(server, { url, token });
  }

  /** The history, as `jaffle logs --json` gives it. */
  async lines(...args: string[]) {
    const { code, stdout, stderr } = await this.run(['logs', '--json', ...args]);
    if (code !== 0) throw new Error(`jaffle logs exited with code ${code}: ${stderr}`);
    return stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  }

  /** Our own notes about a source. */
  async notes(name: string): Promise<string[]> {
    return (await this.lines(name))
      .filter(({ stream }) => stream === 'event')
      .map(({ text }) => text);
  }

  /** The lines of a file that a process writes to. */
  linesOf(name: string) {
    return this.read(name).split('\n').filter(Boolean);
  }

  /** What the processes wrote, without our own notes. */
  async output(...args: string[]): Promise<string[]> {
    return (await this.lines(...args))
      .filter(({ stream }) => stream !== 'event')
      .map(({ text }) => text);
  }

  async dispose() {
    // One that does not stop fails its test, and does not hang all the others.
    const stuck: string[] = [];
    await Promise.all(
      this.started.map(async (invocation) => {
        const { child } = invocation;
        child.stdout!.resume();
        const timer = setTimeout(
          () => stuck.push(child.spawnargs.join(' ')) && child.kill('SIGKILL'),
          30_000,
        );
        await invocation.stop();
        clearTimeout(timer);
      }),
    );
    if (existsSync(this.path('.jaffle/server.json'))) await this.run(['stop']);
    rmSync(this.directory, { recursive: true, force: true });
    if (stuck.length > 0) throw new Error(`Did not stop: ${stuck.join(', ')}`);
  }

  private launch<T extends Invocation>(
    Kind: new (child: ChildProcess) => T,
    args: string[],
    { env, input }: Options,
  ) {
    const child = spawn(process.execPath, [this.bin, ...args], {
      cwd: this.directory,
      env: this.environment(env),
    });
    child.stdin.on('error', () => undefined);
    if (input !== undefined) child.stdin.end(input);
    const invocation = new Kind(child);
    this.started.push(invocation);
    return invocation;
  }
}

/** The messages of a terminal log, without our own notes. */
export function messagesIn(log: string) {
  const messages = [...log.matchAll(/^\d\d:\d\d:\d\d\.\d{3} +\S+ {2}[DIWEC] {2}(.*)$/gm)];
  return messages.map((found) => found[1]!).filter((text) => !text.startsWith('──'));
}
