import { describe, expect } from 'vitest';
import { drafted, lay, MANAGE_PY } from '../../../support/drafts.ts';
import { evaluated, test } from '../../../support/fixtures.ts';

const TOOL = '#!/bin/sh\n';

describe('Django', () => {
  test.for([
    ['uv run python', { 'uv.lock': '', '.venv/bin/python': TOOL, '.tools/uv': TOOL }],
    ['../.venv/bin/python', { 'uv.lock': '', '.venv/bin/python': TOOL }],
    ['poetry run python', { 'backend/pyproject.toml': '[tool.poetry]' }],
    ['venv/bin/python', { 'backend/venv/bin/python': TOOL }],
    ['python3', {}],
  ] as const)('runs with %s', async ([python, files], { sandbox }) => {
    const { process } = await drafted(sandbox, { 'backend/manage.py': MANAGE_PY, ...files });
    expect(process).toEqual({
      backend: { command: `${python} manage.py runserver $PORT`, cwd: 'backend', port: 8000 },
    });
  });

  test('says when a virtualenv lacks it, without running that', async ({ sandbox }) => {
    const { stdout } = await drafted(sandbox, {
      'manage.py': MANAGE_PY,
      'requirements.txt': 'django',
      '.venv/bin/python': `${TOOL}echo yes > ran`,
    });
    expect(stdout).toContain('Run ".venv/bin/python -m pip install -r requirements.txt"');
    expect(sandbox.read('ran')).toBe('');
  });

  test('is found in a manage.py with a legacy code page', async ({ sandbox }) => {
    const text = Buffer.from(`# coding: latin-1\n# café\n${MANAGE_PY}`, 'latin1');
    expect((await drafted(sandbox, { 'manage.py': text })).starting).toEqual(['django']);
  });

  test("is not taken for another framework's manage.py", async ({ sandbox }) => {
    const { stdout } = await drafted(sandbox, { 'manage.py': 'import flask' });
    expect(stdout).toContain('Found nothing to run');
  });
});

describe('Rails', () => {
  const APP = { 'bin/rails': TOOL, 'config/application.rb': '' };

  test.for([
    ['bin/rails server', {}],
    ['bin/dev', { 'bin/dev': TOOL }],
  ] as const)('runs %s', async ([command, files], { sandbox }) => {
    const { process, stdout } = await drafted(sandbox, { ...APP, ...files });
    expect(process).toEqual({ rails: { command, port: 3000 } });
    expect(stdout).toContain('Run "bundle install"');
  });

  test('Procfile.dev is all that runs, from the port of bin/dev', async ({ sandbox }) => {
    const { process } = await drafted(sandbox, {
      ...APP,
      'bin/dev': `${TOOL}export PORT="\${PORT:-3000}"\nexec foreman start -f Procfile.dev`,
      'Procfile.dev': 'web: bin/rails server\njs: yarn build --watch',
      'package.json': { scripts: { dev: 'vite' } },
    });
    expect(process).toEqual({
      web: { command: 'bin/rails server', port: 3000 },
      js: { command: 'yarn build --watch', port: 3100 },
    });
  });
});

test('a Procfile means the same after init, with its .foreman', async ({ sandbox }) => {
  lay(sandbox, {
    '.foreman': 'procfile: Stack\nport: 4000\nformation: web=2,mail=1\nenv: my.env\ntimeout: 9',
    Stack: 'web: echo $PS $PORT $A\nmail: echo $PS $PORT\nidle: echo never',
    'my.env': 'A=a',
  });
  const before = await evaluated(sandbox);
  expect((await drafted(sandbox, {})).process.mail.stop_timeout).toBe(
    before.process.mail.stop_timeout,
  );
  await sandbox.runToEnd();
  expect((await sandbox.output()).sort()).toEqual(['mail.1 4100', 'web.1 4000 a', 'web.2 4001 a']);
});

describe('Compose', () => {
  const SERVICES = `
x-base: &base { build: . }
services:
  db: { image: "postgres:16", ports: ["127.0.0.1:\${DB_PORT:-8000}:5432"] }
  web: { <<: *base, depends_on: [db] }
  proxy: { image: nginx, depends_on: { web: { condition: service_started } } }
  debug: { image: busybox, profiles: [debug] }
`;

  test.for([
    ['docker compose', { '.tools/docker': TOOL }],
    ['docker-compose', { '.tools/docker': `${TOOL}exit 1`, '.tools/docker-compose': TOOL }],
  ] as const)('alone, %s runs everything', async ([tool, files], { sandbox }) => {
    const { process } = await drafted(sandbox, { 'compose.yaml': SERVICES, ...files });
    expect(process.compose).toMatchObject({ command: `${tool} up`, stop_command: `${tool} stop` });
  });

  test('beside Django it runs the database first, and stops by its command', async ({
    sandbox,
  }) => {
    const { process } = await drafted(sandbox, {
      'docker-compose.yml': SERVICES,
      'manage.py': MANAGE_PY,
      '.venv/bin/python': `${TOOL}echo "$@" >> calls; exec sleep 60`,
      '.tools/docker': `${TOOL}case $2 in
        up) sleep 0.5; echo "$@" >> calls; while [ ! -e stopped ]; do sleep 0.1; done ;;
        exec) test -e calls ;;
        stop) echo "$@" >> calls; touch stopped ;;
      esac`,
    });
    expect(process.django.depends_on).toEqual(['compose']);
    const env = { PATH: `${sandbox.path('.tools')}:${globalThis.process.env.PATH}` };
    const server = await sandbox.start([], { env });
    await expect.poll(() => sandbox.linesOf('calls')).toHaveLength(2);
    await server.stop();
    expect(sandbox.linesOf('calls')).toEqual([
      'compose up db',
      'manage.py runserver 8001',
      'compose stop db',
    ]);
  });

  test.for([
    ["has only the project's code", 'vite', 'services: { app: { volumes: [".:/app"] } }'],
    ['is started by a script', 'docker compose up -d && vite', SERVICES],
  ])('does not start if it %s', async ([, dev, text], { sandbox }) => {
    const files = { 'package.json': { scripts: { dev } }, 'compose.yml': text };
    const { starting, process } = await drafted(sandbox, files);
    expect([starting, process.compose.autostart]).toEqual([['dev'], false]);
  });
});

describe('Cargo', () => {
  const crate = (name: string, more = '') => `[package]\nname = "${name}" # [x\n${more}`;

  test('a package', async ({ sandbox }) => {
    const files = {
      'Cargo.toml': crate('shop', 'description = """\n[[bin]]\n"""'),
      'src/main.rs': '',
    };
    expect((await drafted(sandbox, files)).process).toEqual({
      shop: { command: 'cargo run', watch: { patterns: ['src/**/*.rs', 'Cargo.toml'] } },
    });
  });

  test('a workspace, where a binary watches the libraries that it uses', async ({ sandbox }) => {
    const { process, starting } = await drafted(sandbox, {
      'Cargo.toml': `[workspace]\nmembers = [\n  'crates/*', # all\n  "xtask",\n]\nexclude = ["crates/old"]`,
      'crates/api/Cargo.toml': crate(
        'api',
        '[dependencies]\ncore.workspace = true\n[[bin]]\nname = "mailer"\nrequired-features = ["smtp"]',
      ),
      'crates/api/src/main.rs': '',
      'crates/api/src/bin/mailer.rs': '',
      'crates/core/Cargo.toml': crate('core'),
      'crates/core/src/lib.rs': '',
      'crates/old/Cargo.toml': crate('old'),
      'crates/old/src/main.rs': '',
      'xtask/Cargo.toml': crate('xtask'),
      'xtask/src/main.rs': '',
    });
    expect(starting).toEqual(['api', 'mailer']);
    expect(process.mailer.command).toBe('cargo run -p api --bin mailer --features smtp');
    expect(process.api.watch.patterns).toContain('crates/core/src/**/*.rs');
    expect(process.xtask).toEqual({ command: 'cargo run -p xtask', autostart: false });
  });
});

test('Go runs its main packages, and again after an edit', async ({ sandbox }) => {
  const main = '// Not this:\n// package other\npackage main\n';
  const { process, starting } = await drafted(sandbox, {
    'go.mod': 'module example.com/acme/shop/v2\n',
    'main.go': main,
    "cmd/it's $HOME/main.go": main,
    'cmd/migrate/main.go': main,
    'store/a_generator.go': `//go:build ignore\n\n${main}`,
    'store/store.go': 'package store',
    '.tools/go': `${TOOL}echo 'listening' >&2; echo "$2" >> calls; exec sleep 60`,
  });
  expect(starting).toEqual(['it-s-HOME', 'shop']);
  expect(process.migrate).toEqual({
    command: 'go run ./cmd/migrate',
    autostart: false,
    logger: { stderr_level: 'info' },
  });
  await sandbox.start([], {
    env: { PATH: `${sandbox.path('.tools')}:${globalThis.process.env.PATH}` },
  });
  await expect.poll(() => sandbox.linesOf('calls').sort()).toEqual(['.', "./cmd/it's $HOME"]);
  await expect
    .poll(() => sandbox.lines('shop'))
    .toContainEqual(expect.objectContaining({ text: 'listening', level: 'info' }));
  await expect
    .poll(
      () =>
        sandbox.write({ 'store/store.go': `package store // ${Date.now()}` }).linesOf('calls')
          .length,
      { interval: 500 },
    )
    .toBeGreaterThan(2);
});

describe('mixtures', () => {
  const FOLDERS = {
    'backend/manage.py': MANAGE_PY,
    'frontend/package.json': { scripts: { dev: 'vite' } },
    'frontend/yarn.lock': '',
    'site/package.json': { scripts: { start: 'docusaurus start' } },
    'examples/package.json': { scripts: { dev: 'vite' } },
    'checkout/package.json': { scripts: { dev: 'vite' } },
    'checkout/.git/HEAD': '',
  };

  test.for([
    [undefined, ['backend', 'frontend', 'site']],
    ['node gateway.js', ['backend', 'dev', 'frontend']],
    ['concurrently "cd backend && make" "yarn --cwd ./frontend dev"', ['dev']],
  ] as const)('with the top script %s, %j start', async ([dev, expected], { sandbox }) => {
    const { starting, process } = await drafted(sandbox, {
      ...FOLDERS,
      'package.json': { scripts: { dev } },
    });
    expect(starting).toEqual(expected);
    expect(process.frontend.command).toBe('yarn run dev');
  });
});
