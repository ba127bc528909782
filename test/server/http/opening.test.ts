import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { connect, createServer } from 'node:net';
import { describe, expect, onTestFinished } from 'vitest';
import { Client } from '../../../shared/feed/client.ts';
import { OTHER, overNetwork, OWN } from '../../support/addresses.ts';
import { test } from '../../support/fixtures.ts';
import { until, type Server } from '../../support/sandbox.ts';
import { pretending, SYSTEMS } from '../../support/systems.ts';

const ECHO = 'process "echo" { command = "cat" }';
const QR_CODE = /[█▀▄]/;

/** Asks on a connection of its own, which stays open until the test ends. */
async function ask(url: string, token?: string, headers = {}, method = 'GET') {
  const outgoing = request(url, {
    method,
    agent: false,
    headers: {
      Connection: 'keep-alive',
      ...(token && { Authorization: `Bearer ${token}` }),
      ...headers,
    },
  });
  onTestFinished(() => void outgoing.destroy());
  const [response] = await once(outgoing.end(), 'response');
  return response.on('error', () => undefined) as IncomingMessage;
}

const outcome = (...args: Parameters<typeof ask>) =>
  ask(...args).then(
    ({ statusCode }) => statusCode,
    ({ code }) => code,
  );

/** One stream of the feed, which never reconnects. */
async function follow(url: string, token: string) {
  const response = await ask(`${url}/api/feed`, token);
  let text = '';
  response.on('data', (bytes) => (text += bytes));
  return {
    gets: (word: string) => until(word, () => text.includes(`data: ${word}`)),
    isCut: () => until('the stream to be cut', () => response.destroyed),
  };
}

const viewerToken = async (server: Server) =>
  (await new Client(server).share()).links[0].split('#token=')[1];

const say = (server: Server, word: string) => new Client(server).input('echo', `${word}\n`);

describe.for(SYSTEMS)('on %s', (system) => {
  const env = pretending(system);

  test("opening and closing keep the port and the owner's streams, and cut the others", async ({
    sandbox,
  }) => {
    const server = await sandbox.config(ECHO).start(['--host', OWN], { env });
    await server.reaches('echo', 'ready');
    const share = (...flags: string[]) => sandbox.run(['share', ...flags], { env });
    const remote = overNetwork(server.url);
    const token = await viewerToken(server);
    const owners = [await follow(server.url, server.token)];

    for (const round of ['first', 'second']) {
      expect(await outcome(`${remote}/api/state`, token)).toBe('ECONNREFUSED');
      const opened = await share('--lan');
      expect(opened.code).toBe(0);
      expect(opened.stderr).toMatch(/^Opening the dashboard.*earlier runs.*plain http.*--no-lan/s);
      const { links, isOnNetwork, isOpen } = await new Client(server).share();
      expect([isOpen, new URL(links[0]).port]).toEqual([true, new URL(server.url).port]);
      expect(opened.stdout).toContain(links[0]);
      expect(QR_CODE.test(opened.stdout)).toBe(isOnNetwork);

      owners.push(await follow(server.url, server.token));
      const mate = await follow(remote, token);
      await say(server, `${round}-open`);
      for (const reader of [...owners, mate]) await reader.gets(`${round}-open`);

      const closed = await share('--no-lan');
      expect(closed.stdout).toBe(`${server.url}/#token=${token}\n`);
      expect(closed.stderr).toContain('It is closed to your network');
      await mate.isCut();
      await say(server, `${round}-closed`);
      for (const reader of owners) await reader.gets(`${round}-closed`);
    }
    const { code, stderr } = await server.stop();
    expect([
      code,
      stderr.match(/now \w+ to your network/g)?.map((each) => each.split(' ')[1]),
    ]).toEqual([0, ['open', 'closed', 'open', 'closed']]);
  });

  test('a port that another program has is named, and the dashboard stays as it was', async ({
    sandbox,
  }) => {
    const server = await sandbox.config(ECHO).start(['--host', OWN], { env });
    await server.reaches('echo', 'ready');
    const owner = await follow(server.url, server.token);
    const port = Number(new URL(server.url).port);
    // On macOS, only a program on the very same address is in the way.
    const rival = createServer().listen(port, process.platform === 'linux' ? OTHER : '0.0.0.0');
    onTestFinished(() => void rival.close());
    await once(rival, 'listening');

    const refused = await sandbox.run(['share', '--lan'], { env });
    expect([refused.code, refused.stdout]).toEqual([1, '']);
    expect(refused.stderr).toContain(`another program has port ${port}`);
    expect(await outcome(`${server.url}/api/state`, server.token)).toBe(200);
    await say(server, 'still');
    await owner.gets('still');
    expect(server.stderr).not.toContain('jaffle:');

    await once(rival.close(), 'close');
    expect((await new Client(server).setOpenToNetwork(true)).isOpen).toBe(true);
  });
});

test('a project that was started with --lan can be closed, and opened again', async ({
  sandbox,
}) => {
  const server = await sandbox.config(ECHO).start(['--lan']);
  await server.reaches('echo', 'ready');
  const owner = await follow(server.url, server.token);
  expect((await sandbox.run(['share', '--lan'])).stderr).toContain('already open');
  await sandbox.run(['share', '--no-lan']);
  expect(await new Client(server).share()).toMatchObject({ isOpen: false, isOnNetwork: false });
  expect((await sandbox.run(['share', '--no-lan'])).stderr).toContain('already closed');
  expect(await outcome(`${server.url}/api/state`, server.token)).toBe(200);

  const old = await viewerToken(server);
  await sandbox.run(['share', '--lan', '--revoke']);
  expect((await new Client(server).share()).isOpen).toBe(true);
  expect(await outcome(`${server.url}/api/state`, old)).toBe(401);
  await say(server, 'still');
  await owner.gets('still');
});

test('once it is open, the network still needs a token, a known Host and our Origin', async ({
  sandbox,
}) => {
  const server = await sandbox.config(ECHO).start(['--host', OWN]);
  const token = await viewerToken(server);
  await new Client(server).setOpenToNetwork(true);
  const remote = overNetwork(server.url);
  const state = `${remote}/api/state`;
  const asTeammate = { Host: '192.0.2.5:4747', Origin: 'http://192.0.2.5:4747' };
  expect([
    await outcome(state, token, asTeammate),
    await outcome(state, undefined, asTeammate),
    await outcome(state, token, { Host: 'example.test' }),
    await outcome(state, token, { ...asTeammate, Origin: 'http://example.test' }),
    await outcome(`${remote}/api/share/close`, token, asTeammate, 'POST'),
  ]).toEqual([200, 401, 403, 403, 403]);
});

test('an owner who closes it over the network is answered, and then disconnected', async ({
  sandbox,
}) => {
  const server = await sandbox.config(ECHO).start(['--host', OWN]);
  await new Client(server).setOpenToNetwork(true);
  const answer = await ask(`${overNetwork(server.url)}/api/share/close`, server.token, {}, 'POST');
  expect([answer.statusCode, answer.headers.connection]).toEqual([200, 'close']);
  expect(JSON.parse((await answer.toArray()).join('')).isOpen).toBe(false);
});

test('changes that arrive together are made in turn, and no waiting connection is lost', async ({
  sandbox,
}) => {
  const server = await sandbox.config(ECHO).start(['--host', OWN]);
  const client = new Client(server);
  await client.share();
  // While the server is suspended, the system queues these connections for it.
  server.child.kill('SIGSTOP');
  const answers = [];
  try {
    for (const change of ['open', 'close', 'close', 'open', 'open', 'close', 'open', 'close']) {
      const socket = connect(Number(new URL(server.url).port), OWN);
      await once(socket, 'connect');
      socket.write(
        `POST /api/share/${change} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n` +
          `Authorization: Bearer ${server.token}\r\nContent-Length: 0\r\n\r\n`,
      );
      answers.push(socket.toArray().then((parts) => parts.join('').split(' ')[1]));
    }
  } finally {
    server.child.kill('SIGCONT');
  }
  expect(await Promise.all(answers)).toEqual(Array(8).fill('200'));
  expect((await client.share()).isOpen).toBe(false);
  expect(await outcome(`${overNetwork(server.url)}/api/state`, server.token)).toBe('ECONNREFUSED');
});
