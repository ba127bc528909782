import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { describe, expect, onTestFinished } from 'vitest';
import { networkUrls } from '../../../server/http/addresses.ts';
import { createApp } from '../../../server/http/app.ts';
import { Client } from '../../../shared/feed/client.ts';
import { test } from '../../support/fixtures.ts';
import { freePort, messagesIn, until, type Server } from '../../support/sandbox.ts';

const SLEEPER = 'process "a" { command = "echo up; sleep 600" }\n';

/** The least role that each route needs. A route that is not here fails the first test. */
const NEEDS = {
  'GET /*': 'anyone',
  'GET /api/state': 'viewer',
  'GET /api/feed': 'viewer',
  'GET /api/history': 'viewer',
  'GET /api/search': 'viewer',
  'POST /api/search': 'viewer',
  'POST /api/settle': 'viewer',
  'GET /api/problems': 'viewer',
  'POST /api/problems/:firstSeq/dismiss': 'owner',
  'POST /api/places': 'owner',
  'GET /api/share': 'owner',
  'POST /api/share/revoke': 'owner',
  'POST /api/share/open': 'owner',
  'POST /api/share/close': 'owner',
  'POST /api/filters': 'owner',
  'POST /api/pipes/:name': 'owner',
  'POST /api/sources/:name/start': 'owner',
  'POST /api/sources/:name/stop': 'owner',
  'POST /api/sources/:name/restart': 'owner',
  'POST /api/sources/:name/input': 'owner',
  'POST /api/sources/:name/resize': 'owner',
  'GET /api/sources/:name/terminal': 'owner',
  'POST /api/sources/:name/execute': 'owner',
  'POST /api/sources/:name/answer': 'owner',
  'POST /api/sources/:name/complete': 'owner',
  'POST /api/sources/:name/interrupt': 'owner',
};

const bearer = (token: string) => ({ Authorization: `Bearer ${token}` });

/** The answer's head. The connection stays open until the test ends. */
function ask(server: Server, route: string, headers = {}) {
  const [method, pattern] = route.split(' ');
  const outgoing = request(server.url, {
    method,
    path: pattern.replace(':name', 'a').replace('*', ''),
    headers,
    agent: false,
  });
  onTestFinished(() => void outgoing.destroy());
  return once(outgoing.end(), 'response').then(([response]) =>
    response.on('error', () => undefined),
  );
}

const viewerLink = async (server: Server, revoke = false) =>
  (await new Client(server).share(revoke)).links[0];
const tokenIn = (link: string) => link.split('#token=')[1];

test('every route, against every kind of caller', async ({ sandbox }) => {
  const { routes } = createApp({
    feed: { onNewHistory: new Set() },
    supervisor: { project: { directory: '/' }, subscribe() {} },
  });
  const all = new Set(
    routes
      .filter(({ method, path }) => `${method} ${path}` !== 'ALL /*')
      .map(({ method, path }) => `${method} ${path}`),
  );
  expect([...all].sort()).toEqual(Object.keys(NEEDS).sort());

  const server = await sandbox.config(SLEEPER).start();
  const revoked = tokenIn(await viewerLink(server));
  const viewer = tokenIn(await viewerLink(server, true));
  const owner = bearer(server.token);
  const callers: [string, object, Record<string, number | undefined>][] = [
    ['a viewer', bearer(viewer), { owner: 403 }],
    ['a forwarded viewer', { ...bearer(viewer), 'X-Forwarded-For': '127.0.0.2' }, { owner: 403 }],
    ['a revoked token', bearer(revoked), { viewer: 401, owner: 401 }],
    ['a wrong token', bearer('wrong'), { viewer: 401, owner: 401 }],
    ['no token', {}, { owner: 403 }],
    ['no token, forwarded', { Forwarded: 'for=127.0.0.2' }, { viewer: 401, owner: 401 }],
    [
      'a foreign Origin',
      { ...owner, Origin: 'http://example.test' },
      { anyone: 403, viewer: 403, owner: 403 },
    ],
    [
      'an unknown Host',
      { ...owner, Host: 'example.test' },
      { anyone: 403, viewer: 403, owner: 403 },
    ],
    ['the owner', owner, {}],
  ];
  for (const [who, headers, refusals] of callers) {
    for (const route of all) {
      const { statusCode } = await ask(server, route, headers);
      const outcome =
        statusCode === 401 || statusCode === 403 || statusCode >= 500 ? statusCode : undefined;
      expect(outcome, `${route} for ${who}`).toBe(refusals[NEEDS[route]]);
    }
    if (who !== 'the owner')
      expect(await server.source('a')).toMatchObject({ restarts: 0, state: 'ready' });
  }
});

test('the dashboard block applies, and require_token cuts off those without one', async ({
  sandbox,
}) => {
  const block = (more: string) =>
    `${SLEEPER}dashboard { host = "127.0.0.2", allowed_hosts = ["*.example.test"], ${more} }`;
  const server = await sandbox.config(block('')).start();
  expect(server.url).toContain('//127.0.0.2:');
  const status = async (Host: string) =>
    (await ask(server, 'GET /api/state', { ...bearer(server.token), Host })).statusCode;
  expect([await status('logs.example.test:80'), await status('badexample.test')]).toEqual([
    200, 403,
  ]);

  const stream = (await ask(server, 'GET /api/feed')).resume();
  sandbox.config(block('require_token = true'));
  await until('the stream to be cut', () => stream.destroyed);
  expect((await ask(server, 'GET /api/state')).statusCode).toBe(401);
});

test('links are for the addresses that a teammate can use', () => {
  const entry = (address: string, internal = false) => ({
    address,
    internal,
    family: address.includes(':') ? 'IPv6' : 'IPv4',
  });
  const interfaces = {
    lo: [entry('127.0.0.1', true)],
    en0: [entry('192.0.2.5'), entry('fe80::1'), entry('2001:db8::5')],
    en1: [entry('169.254.3.4')],
    docker0: [entry('198.51.100.1')],
  };
  const urls = (address: string) => networkUrls({ address, port: 80 }, interfaces);
  expect(urls('0.0.0.0')).toEqual(['http://192.0.2.5:80']);
  expect(urls('::')).toEqual(['http://192.0.2.5:80', 'http://[2001:db8::5]:80']);
  expect(urls('127.0.0.1')).toEqual([]);
});

test('a malformed request, or one reader too many, is refused and disturbs nobody', async ({
  sandbox,
}) => {
  const server = await sandbox.config(SLEEPER).start();
  const streams = [];
  while (streams.length < 200) streams.push(await ask(server, 'GET /api/feed'));
  expect((await ask(server, 'GET /api/feed')).statusCode).toBe(503);
  expect((await server.state()).viewers).toBe(200);

  for (const [text, status] of [
    ['nonsense\r\n\r\n', '400'],
    [`GET / HTTP/1.1\r\nX: ${'x'.repeat(30_000)}\r\n\r\n`, '431'],
  ]) {
    const socket = connect(Number(new URL(server.url).port), '127.0.0.1').on(
      'error',
      () => undefined,
    );
    expect(String((await once(socket.end(text), 'data'))[0]).split(' ')[1]).toBe(status);
  }
  let received = '';
  streams[0].on('data', (bytes) => (received += bytes));
  await server.control('a', 'stop');
  await until('the first reader to be told', () => received.includes('data: stopped'));
  streams[1].destroy();
  await expect.poll(async () => (await ask(server, 'GET /api/feed')).statusCode).toBe(200);
});

describe("a teammate's terminal", () => {
  test('follows with its own rules, resumes across a restart, and is cut off by revoking', async ({
    sandbox,
  }) => {
    const run = (from: number) =>
      sandbox.config(
        `process "a" { command = "seq ${from} ${from + 2}" }\nlogger { suppress_regex = ["1"] }`,
      );
    const first = await run(1).start(['--port', String(await freePort())]);
    const link = (await sandbox.run(['share'])).stdout.split('\n')[0];
    sandbox.write({ 'mate/mine.hcl': 'filter "f" { suppress_regex = ["2"] }' });
    const read = (...args: string[]) => ['logs', '-C', 'mate', '--url', link, ...args];
    const mate = sandbox.spawn(read('-f', 'mine.hcl'));
    await mate.printed('exited');
    // The stored lines are printed before the stream opens.
    await expect.poll(async () => (await first.state()).viewers).toBe(1);
    expect(messagesIn((await sandbox.run(read())).stdout)).toEqual(['2', '3']);
    expect(messagesIn((await sandbox.run(read('-n', '2'))).stdout)).toEqual(['3']);

    await first.stop('SIGKILL');
    await run(4).runToEnd();
    await run(7).start(['--port', new URL(link).port]);
    await mate.printed('  9\n');
    const revoking = await sandbox.run(['share', '--revoke']);
    expect(revoking.stdout).toMatch(/^http\S+#token=\w+\n$/);
    const { code, stdout, stderr } = await mate.ended;
    expect(messagesIn(stdout)).toEqual(['1', '3', '4', '5', '6', '7', '8', '9']);
    expect([code, stderr]).toEqual([1, expect.stringContaining('not valid any more')]);
  });

  test('gets no escape sequence but colours, and nor does the owner', async ({ sandbox }) => {
    sandbox.write({
      log: '\x1b]0;title\x07a\x1b]52;c;eA==\x07b\x1bP+q\x1b\\\u009d0;t\u009c\x1b[31mc\x1b[0m\n',
    });
    const env = { FORCE_COLOR: '1' };
    const server = await sandbox.start(['-c', 'cat log'], { env });
    await server.printed('exited');
    const remote = await sandbox.run(['logs', '--url', await viewerLink(server)], { env });
    for (const output of [server.stdout, remote.stdout]) {
      expect(output).toContain('ab0;t\x1b[31mc');
      expect(output.replace(/\x1b\[[\d;]*m|\n/g, '')).not.toMatch(/\p{Cc}/u);
    }
  });
});
