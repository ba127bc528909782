import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Client } from '../../../shared/feed/client.ts';
import { EventDecoder } from '../../../shared/feed/events.ts';
import { isAlive } from '../../support/fixtures.ts';
import { Sandbox, type Server } from '../../support/sandbox.ts';

const sandbox = new Sandbox().config(`process "a" {
  command = "seq 1 5; sleep 600 # private-command"
  env { KEY = "private-value" }
}`);
let server: Server;
beforeAll(async () => {
  server = await sandbox.start();
  await server.printed('  5\n');
}, 60_000);
afterAll(() => sandbox.dispose());

/** Unlike fetch, this sends any header and any path as it is given. */
function send(method: string, path: string, headers = {}, body = '') {
  return new Promise<{ status: number; body: string }>((resolve, reject) => {
    request(server.url, { method, path, headers, agent: false }, async (response) =>
      resolve({ status: response.statusCode!, body: await text(response) }),
    )
      .on('error', reject)
      .end(body);
  });
}

async function firstLines(path: string, count: number, headers = {}) {
  const decoder = new EventDecoder();
  const lines: string[] = [];
  for await (const bytes of (await server.request(path, { headers })).body!) {
    for (const { type, data } of decoder.decode(bytes))
      if (type === 'chunk') lines.push(...data.text.split('\n'));
    if (lines.length >= count) break;
  }
  return lines;
}

test('the feed resumes after a sequence number, and Last-Event-ID wins', async () => {
  expect(await firstLines('/api/feed?after=3', 3)).toEqual(['3', '4', '5']);
  expect(await firstLines('/api/feed?after=0', 1, { 'Last-Event-ID': '5' })).toEqual(['5']);
  expect(await firstLines('/api/history?before=5&limit=2', 2)).toEqual(['2', '3']);
});

test('a local request with no token may read, sees no command, and cannot control', async () => {
  const { status, body } = await send('GET', '/api/state');
  expect([status, JSON.parse(body).role]).toEqual([200, 'viewer']);
  expect(body).not.toMatch(new RegExp(`private|${server.token}`));
  expect((await send('POST', '/api/sources/a/stop')).status).toBe(403);
  expect((await server.state()).role).toBe('owner');
});

test.each([
  ['a wrong token', { Authorization: 'Bearer wrong' }, 401],
  ['no token, forwarded', { 'X-Forwarded-For': '127.0.0.1' }, 401],
  ['no token, under an address that is not loopback', { Host: '192.0.2.1' }, 401],
  ['an unknown Host', { Host: 'example.test' }, 403],
  ['a Host that only starts like ours', { Host: '127.0.0.1.example.test' }, 403],
  ['a foreign Origin', { Origin: 'http://example.test' }, 403],
  ['the Origin of another local port', { Origin: 'http://127.0.0.1:1' }, 403],
])('%s is refused', async (_name, headers, status) => {
  for (const path of ['/api/state', '/api/feed', '/api/history']) {
    expect((await send('GET', path, headers)).status).toBe(status);
  }
  const token = status === 403 ? { Authorization: `Bearer ${server.token}` } : {};
  expect((await send('POST', '/api/sources/a/stop', { ...headers, ...token })).status).toBe(status);
});

test('bad requests get a reason', async () => {
  const owner = { Authorization: `Bearer ${server.token}` };
  expect(await send('GET', '/api/feed?after=x')).toMatchObject({
    status: 400,
    body: expect.stringContaining('whole number'),
  });
  expect(await send('POST', '/api/sources/b/stop', owner)).toMatchObject({
    status: 404,
    body: expect.stringContaining('no source'),
  });
  expect(
    (await send('POST', '/api/sources/a/stop', { ...owner, 'Content-Length': 2 << 20 })).status,
  ).toBe(413);
});

test('the page has a strict policy, and nothing outside it is served', async () => {
  const policy = (await fetch(server.url)).headers.get('Content-Security-Policy');
  expect(policy).toContain("script-src 'self';");
  expect(policy).not.toContain('unsafe');
  for (const path of [
    '/../server/jaffle.js',
    '/%2e%2e/server/jaffle.js',
    '/..%2fserver/jaffle.js',
    '/assets',
  ]) {
    expect((await send('GET', path)).status).toBeOneOf([400, 404]);
  }
});

test('the owner stops, starts and restarts a process', async () => {
  const client = new Client(server);
  const first = await server.reaches('a', 'ready');
  await client.control('a', 'restart');
  const second = await server.reaches('a', 'ready', ({ pid }) => pid !== first.pid);
  expect([isAlive(first.pid), second.restarts]).toEqual([false, 1]);

  await client.control('a', 'stop');
  await server.reaches('a', 'stopped');
  expect(isAlive(second.pid)).toBe(false);
  await client.control('a', 'start');
  expect(isAlive((await server.reaches('a', 'ready')).pid)).toBe(true);
});
