import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { printString } from '../../../shared/hcl/printer.ts';
import { evaluated, isAlive, loadError, test } from '../../support/fixtures.ts';
import { freePort, until } from '../../support/sandbox.ts';
import { newKey, startSshd, withSshConfig } from '../../support/sshd.ts';
import { onTerminal } from '../../support/terminal.ts';

const commandLines = () =>
  execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' }).split('\n');

test('a job gets its values as text, its own folder and environment, and gives its streams and exit code', async ({
  sandbox,
}) => {
  const sshd = await startSshd(sandbox, 'a');
  const awkward = `'"; $(touch x) \`touch x\` \\ %s é\nline`;
  sandbox.write({ "it's here/keep": '', 'x.env': 'FROM_FILE=1' }).config(`job "a" {
      command   = ["sh", "-c", "printf '%s|' \\"$A\\" \\"$1\\" \\"$FROM_FILE$ONLY_HERE\\"; basename \\"$PWD\\"; echo oops >&2; seq 20000 | tail -1; exit 255", "sh", ${printString(awkward)}]
      cwd       = ${printString(sandbox.path("it's here"))}
      env       = { A = ${printString(awkward)} }
      env_file  = "x.env"
      autostart = true
      connection { ${sshd.attributes()} }
    }`);
  expect((await sandbox.runToEnd([], withSshConfig(sandbox))).code).toBe(255);
  const lines = await sandbox.lines();
  const of = (wanted: string) =>
    lines
      .filter(({ stream }) => stream === wanted)
      .map(({ text }) => text)
      .join('\n');
  expect(of('stdout')).toBe(`${awkward}|${awkward}|1|it's here\n20000`);
  expect(of('stderr')).toBe('oops');
  expect(of('event')).toBe('started on 127.0.0.1\nexited with code 255 — oops');
  expect([readdirSync(sandbox.path("it's here")), readdirSync(sandbox.path('remote tmp'))]).toEqual(
    [['keep'], []],
  );
});

test.for([false, true])(
  'no line is lost, and input arrives (tty: %s)',
  async (tty, { sandbox }) => {
    const sshd = await startSshd(sandbox, 'a');
    sandbox.config(
      `process "a" { command = "test -t 0 && echo terminal || echo pipe; read name; echo hi $name; seq 20000", tty = ${tty}, connection { ${sshd.attributes()} } }`,
    );
    const server = await sandbox.start([], withSshConfig(sandbox));
    await server.printed(tty ? 'terminal' : 'pipe');
    await server.request('/api/sources/a/input', { method: 'POST', body: 'you\n' });
    await server.reaches('a', 'succeeded');
    expect((await sandbox.output()).slice(-20_001)).toEqual([
      'hi you',
      ...Array.from({ length: 20_000 }, (_, n) => String(n + 1)),
    ]);
  },
);

test('a remote terminal takes the size and the Ctrl-C of whoever attaches', async ({ sandbox }) => {
  const sshd = await startSshd(sandbox, 'a');
  sandbox.config(
    `process "a" { command = "echo up; while read x; do stty size; done", tty = true, connection { ${sshd.attributes()} } }`,
  );
  const server = await sandbox.start([], withSshConfig(sandbox));
  await server.printed('up');
  const terminal = onTerminal(sandbox, ['attach', 'a']);
  await terminal.shows('up');
  await until('the new size', () => (terminal.type('\r'), terminal.screen().includes('24 80')));
  terminal.type('\x03');
  expect((await server.reaches('a', 'failed')).exitCode).toBe(130);
});

test('a program that handles Ctrl-C lives on, and $$ is its own', async ({ sandbox }) => {
  const sshd = await startSshd(sandbox, 'a');
  const connection = `connection { ${sshd.attributes()} }`;
  sandbox.write({
    'repl.cjs':
      'process.on("SIGINT", () => console.log("caught")); process.stdin.on("data", () => process.exit(7)); console.log("up")',
  });
  sandbox.config(`process "a" { command = "${process.execPath} repl.cjs", tty = true, cwd = "${sandbox.directory}", ${connection} }
    process "b" { command = "kill -TERM $$; exit 0", ${connection} }`);
  const server = await sandbox.start([], withSshConfig(sandbox));
  const type = (body: string) => server.request('/api/sources/a/input', { method: 'POST', body });
  await server.printed('  up');
  await server.printsAfter(() => type('\x03'), 'caught');
  await type('\r');
  expect((await server.reaches('a', 'failed')).exitCode).toBe(7);
  expect((await server.reaches('b', 'failed')).exitCode).toBe(143);
});

test('many runs on one host all get in', async ({ sandbox }) => {
  const sshd = await startSshd(sandbox, 'a', 'MaxStartups 8');
  sandbox.config(
    `job "a" { count = 16, command = "echo in", autostart = true, connection { ${sshd.attributes()} } }`,
  );
  expect((await sandbox.runToEnd([], withSshConfig(sandbox))).code).toBe(0);
  expect(await sandbox.output()).toEqual(Array(16).fill('in'));
});

test('a probe that the server forbids says so', async ({ sandbox }) => {
  const sshd = await startSshd(sandbox, 'a', 'AllowTcpForwarding no');
  sandbox.config(
    `process "a" { command = "sleep 600", ready { port = ${sshd.port} }, connection { ${sshd.attributes()} } }`,
  );
  const server = await sandbox.start([], withSshConfig(sandbox));
  await server.printed('forbids TCP forwarding');
  expect((await server.source('a')).state).toBe('starting');
});

test('a command that was stopped while Jaffle slept has not succeeded', async ({ sandbox }) => {
  const sshd = await startSshd(sandbox, 'a');
  sandbox.config(
    `process "a" { command = "trap 'exit 0' TERM; echo $$ > pid; sleep 600 & wait", cwd = "${sandbox.directory}", connection { ${sshd.attributes()} } }`,
  );
  const server = await sandbox.start([], withSshConfig(sandbox));
  const pid = await until('its pid', () => Number(sandbox.read('pid')));
  server.child.kill('SIGSTOP');
  await until('it to be stopped', () => !isAlive(pid)).finally(() => server.child.kill('SIGCONT'));
  expect((await server.reaches('a', 'failed')).detail).toBe('the connection was lost');
});

test('probes run over there, through a bastion, and no secret is on a command line', async ({
  sandbox,
}) => {
  const [target, bastion] = [await startSshd(sandbox, 'a'), await startSshd(sandbox, 'b')];
  const port = await freePort();
  const secret = `secret-${port}`;
  sandbox.write({
    'serve.cjs':
      'require("http").createServer((_, r) => r.end()).listen(process.env.PORT, "127.0.0.1", () => console.log("listening"))',
  });
  sandbox.config(`process "a" {
      command = ": ${secret}; until [ -e go ]; do sleep 0.05; done; ${process.execPath} serve.cjs"
      cwd     = "${sandbox.directory}"
      port    = ${port}
      restart = "always"
      env     = { TOKEN = "${secret}" }
      ready { port = self.port, http = "http://localhost:\${self.port}/", log = "listening", command = "test -n \\"$TOKEN\\" -a -n \\"$SSH_CONNECTION\\"" }
      connection { ${target.attributes()}, ${bastion.attributes('bastion_')} }
    }`);
  const server = await sandbox.start([], withSshConfig(sandbox));
  await expect.poll(target.log).toContain(`connect_to localhost port ${port}: failed`);
  sandbox.write({ go: '' });
  expect(await server.reaches('a', 'ready')).toMatchObject({ host: '127.0.0.1', port });
  expect(bastion.log()).toContain('Accepted publickey');
  const key = sandbox.read('a.key').split('\n')[2];
  expect(commandLines().filter((line) => line.includes(secret) || line.includes(key))).toEqual([]);
  expect(JSON.stringify(await evaluated(sandbox))).not.toContain(key);

  await server.control('a', 'restart');
  await server.reaches('a', 'ready', ({ restarts }) => restarts === 1);
});

describe.for([false, true])('nothing is left running there (tty: %s)', (tty) => {
  const masterOf = (server) =>
    Number(
      commandLines()
        .find(
          (line) =>
            line.includes('ControlMaster=yes') &&
            line.trim().split(/\s+/)[1] === String(server.child.pid),
        )!
        .trim()
        .split(/\s+/)[0],
    );
  const ways = {
    'after a stop': (server) => server.control('a', 'stop'),
    'after Jaffle is killed': (server) => server.stop('SIGKILL'),
    'after the connection breaks': async (server) => {
      process.kill(masterOf(server), 'SIGKILL');
      expect((await server.reaches('a', 'failed')).detail).toBe('the connection was lost');
    },
    ...(!tty && {
      'after the connection goes silent': (server) => process.kill(masterOf(server), 'SIGSTOP'),
    }),
  };
  test.for(Object.entries(ways))('%s', async ([, end], { sandbox }) => {
    const sshd = await startSshd(sandbox, 'a');
    sandbox.write({
      'tree.cjs': `const { spawn } = require('child_process');
        const stubborn = ['-c', 'trap "" TERM HUP; echo $$ >> pids; while :; do sleep 1; done'];
        for (const detached of [false, true]) spawn('sh', stubborn, { detached, stdio: 'ignore' });
        for (const signal of ['SIGTERM', 'SIGHUP']) process.on(signal, () => {});
        require('fs').appendFileSync('pids', process.pid + '\\n');`,
    });
    sandbox.config(
      `process "a" { command = "${process.execPath} tree.cjs", cwd = "${sandbox.directory}", tty = ${tty}, stop_timeout = 0.5, connection { ${sshd.attributes()} } }`,
    );
    const server = await sandbox.start([], withSshConfig(sandbox));
    await until('all three', () => sandbox.linesOf('pids').length === 3);
    const pids = sandbox.linesOf('pids').map(Number);
    expect(pids.filter(isAlive)).toEqual(pids);
    await end(server);
    await until('them to end', () => !pids.some(isAlive));
    await expect.poll(() => readdirSync(sandbox.path('remote tmp'))).toEqual([]);
  });
});

test('a stop signal reaches the command, and what outlives a command is stopped', async ({
  sandbox,
}) => {
  const sshd = await startSshd(sandbox, 'a');
  const connection = `connection { ${sshd.attributes()} }`;
  sandbox.config(`process "a" { command = "trap 'echo bye; exit' INT; echo up; while :; do sleep 0.1; done", stop_signal = "INT", ${connection} }
    process "b" { command = "sleep 600 & echo $!", ${connection} }`);
  const server = await sandbox.start([], withSshConfig(sandbox));
  await server.reaches('b', 'succeeded');
  expect(isAlive(Number(await sandbox.output('b')))).toBe(false);
  await server.printed('up');
  await server.stop();
  expect(await sandbox.output('a')).toEqual(['up', 'bye']);
});

test('each way of failing to get in is named, with no prompt', async ({ sandbox }) => {
  const sshd = await startSshd(sandbox, 'a');
  const other = newKey(sandbox, 'other.key');
  newKey(sandbox, 'locked.key', 'a passphrase');
  const closed = await freePort();
  const here = `host = "127.0.0.1", port = ${sshd.port}`;
  const [key, pinned] = ['private_key = file("a.key")', `host_key = "${sshd.hostKey}"`];
  const cases: Record<string, [string, RegExp]> = {
    own: ['host = "known"', /^exited with code 0$/],
    unknown: [
      `${here}, ${key}`,
      /host key of 127.0.0.1 is not known. Run "ssh -p \d+ 127.0.0.1" once/,
    ],
    changed: ['host = "changed"', /host key of changed has changed/],
    mispinned: [`${here}, ${key}, host_key = "${other}"`, /is not the one in "host_key"/],
    refused: [`${here}, ${pinned}, private_key = file("other.key")`, /127.0.0.1 refused the key/],
    locked: [
      `${here}, ${pinned}, private_key = file("locked.key")`,
      /"private_key" has a passphrase/,
    ],
    garbled: [
      `${here}, ${pinned}, private_key = "-----BEGIN PRIVATE KEY-----"`,
      /"private_key" is not a key/,
    ],
    unreachable: [
      `host = "127.0.0.1", port = ${closed}`,
      /cannot reach 127.0.0.1: Connection refused/,
    ],
    beyond: [
      `host = "127.0.0.1", port = ${closed}, ${sshd.attributes('bastion_')}`,
      /cannot reach 127.0.0.1: Connection refused/,
    ],
    bastion: [
      `${sshd.attributes()}, bastion_host = "127.0.0.1", bastion_host_key = "${other}"`,
      /the bastion 127.0.0.1 is not the one in "bastion_host_key"/,
    ],
  };
  sandbox.write({ known_hosts: `known ${sshd.hostKey}\nchanged ${other}\n` });
  sandbox.config(
    Object.entries(cases)
      .map(
        ([name, [attributes]]) =>
          `process "${name}" { command = "true", connection { ${attributes} } }\n`,
      )
      .join('') +
      'process "nowhere" { command = "true", cwd = "/no/such", connection { host = "known" } }',
  );
  const hosts = ['known', 'changed'].map(
    (name) =>
      `Host ${name}\nHostName 127.0.0.1\nPort ${sshd.port}\nHostKeyAlias ${name}\nIdentityFile ${sandbox.path('a.key')}\n`,
  );
  await sandbox.runToEnd([], withSshConfig(sandbox, hosts.join('')));
  const notes = await sandbox.lines();
  const last = (name: string) => notes.findLast(({ source }) => source === name).text;
  for (const [name, [, message]] of Object.entries(cases))
    expect(last(name), name).toMatch(message);
  expect(last('nowhere')).toContain('no folder /no/such on the other machine');
});

test.for([
  ['host = "h", password = "hunter2"', /does not log in with passwords/],
  ['host = "h", type = "winrm"', /Only SSH is supported, and not "winrm"/],
  ['host = "-oProxyCommand=x"', /Expected a host/],
  ['host = "h", private_key = "~/.ssh/id"', /write: file\(/],
] as const)('%s is refused at load', async ([attributes, message], { sandbox }) => {
  expect(
    await loadError(sandbox.config(`job "a" { command = "x", connection { ${attributes} } }`)),
  ).toMatch(message);
});
