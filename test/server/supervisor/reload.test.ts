import { renameSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { messagesIn, until, type Server } from '../../support/sandbox.ts';

const sleeper = (name: string, more = '') =>
  `process "${name}" { command = "echo ${name} $X; sleep 600", port = "auto"\n${more} }\n`;

async function pids(server: Server) {
  return until('all to be ready', async () => {
    const { sources } = await server.state();
    return (
      sources.every(({ state }) => state === 'ready') &&
      Object.fromEntries(sources.map(({ name, pid }) => [name, pid]))
    );
  });
}

test('only what has changed restarts, and new rules restart nothing', async ({ sandbox }) => {
  const server = await sandbox
    .config(sleeper('same') + sleeper('changed') + sleeper('removed'))
    .start();
  const before = await pids(server);

  const rules = 'logger { replace_regex = [{ from = "added", to = "NEW" }] }\n';
  const same = sleeper('same', 'restart = "always", logger { suppress_regex = ["x"] }');
  sandbox.write({ saved: rules + same + sleeper('changed', 'env { X = 2 }') + sleeper('added') });
  renameSync(sandbox.path('saved'), sandbox.path('jaffle.hcl'));
  await server.printed('  changed 2');
  await server.printed('  NEW');

  const after = await pids(server);
  expect(Object.keys(after)).toEqual(['same', 'changed', 'added']);
  expect(after.same).toBe(before.same);
  expect(await sandbox.notes('changed')).toContain('restarting: jaffle.hcl changed');
  expect(await sandbox.notes('removed')).toContain('stopped');
});

test('env files count, and so do files that were not there at the start', async ({ sandbox }) => {
  sandbox.write({ 'a.env': 'X=1' }).config(sleeper('a', 'env_file = "a.env"') + sleeper('b'));
  const server = await sandbox.start();
  const before = await pids(server);
  sandbox.write({ 'a.env': 'X=2' });
  await server.printed('  a 2');
  expect((await pids(server)).b).toBe(before.b);

  sandbox.write({ '.env': 'X=3' });
  await server.printed('  b 3');
  sandbox.write({ 'jaffle.local.hcl': 'process "b" { env { X = 4 } }' });
  await server.printed('  b 4');
  // The folder's watcher saw it appear, and must go on to see its edits.
  sandbox.write({ 'jaffle.local.hcl': 'process "b" { env { X = 5 } }' });
  await server.printed('  b 5');
});

test('a broken edit leaves everything running, and is shown to the owner until it is mended', async ({
  sandbox,
}) => {
  const server = await sandbox.config(sleeper('a')).start();
  const before = await pids(server);
  sandbox.config(sleeper('a', 'env_file = "private.env"'));
  await server.printed('This edit is not applied');
  expect(server.stderr).toContain('jaffle.hcl:2:12: error: There is no file private.env');
  expect((await server.state()).configError).toContain('private.env');
  const asViewer = await (await fetch(`${server.url}/api/state`)).json();
  expect(asViewer.configError).toBe('The owner can see the error.');

  sandbox.write({ 'private.env': '' });
  await expect.poll(async () => (await server.state()).configError).toBeNull();
  expect(await pids(server)).toEqual(before);
});

test('a process that was stopped on purpose stays so', async ({ sandbox }) => {
  const server = await sandbox.config(sleeper('a')).start();
  await sandbox.run(['down', 'a']);
  sandbox.config(sleeper('a', 'env { X = 2 }'));
  await server.printed('Reloaded');
  expect((await server.source('a')).state).toBe('stopped');
});

test('a renamed process starts only once its old self has stopped', async ({ sandbox }) => {
  const named = (name: string) =>
    `process "${name}" { command = "trap 'sleep 0.5; echo down; exit' TERM; echo up ${name}; sleep 600 & wait" }`;
  const server = await sandbox.config(named('old')).start();
  await server.printed('up old');
  sandbox.config(named('new'));
  await server.printed('up new');
  expect(await sandbox.output()).toEqual(['up old', 'down', 'up new']);
});

test('a process that has done its work runs again only for a new command', async ({ sandbox }) => {
  const server = await sandbox
    .write({ Procfile: 'release: echo 1 >> ran\nweb: echo web $X; sleep 600' })
    .start();
  await server.reaches('release', 'succeeded');
  await server.printsAfter(() => sandbox.write({ '.env': 'X=2' }), 'web 2');
  expect(await server.source('release')).toMatchObject({ state: 'succeeded', restarts: 0 });
  sandbox.edit('Procfile', 'echo 1', 'echo 2');
  await expect.poll(() => sandbox.linesOf('ran')).toEqual(['1', '2']);
});

test.for([
  ['renamed', 'process "b" { command = "echo new; sleep 600" }'],
  ['removed', ''],
  ['replaced', 'process "a" { command = "echo new; sleep 600" }'],
])('a process that is %s is redacted until it has stopped', async ([, next], { sandbox }) => {
  const server = await sandbox
    .config(
      `logger { redact_regex = ["root-\\\\d"] }
      process "a" {
        command = "trap 'echo own-1 root-2; exit' TERM; echo up; sleep 600 & wait"
        logger { redact_regex = ["own-\\\\d"] }
      }`,
    )
    .start();
  await server.printed('  up');
  await server.printsAfter(() => sandbox.config(next), 'stopped');
  expect((await sandbox.output()).slice(0, 2)).toEqual(['up', '[redacted] [redacted]']);
});

test.for([
  ['ready { log = "listening" }', 'ready'],
  ['ready { command = "true" }', 'ready'],
  ['', 'ready'],
  ['ready { log = "lsitening", timeout = 0.1 }', 'failed'],
])(
  'a starting process follows a change to %j, with no restart',
  async ([ready, state], { sandbox }) => {
    const config = (block: string) =>
      `process "a" { command = "echo listening; sleep 600"\n${block} }`;
    const server = await sandbox.config(config('ready { log = "lsitening" }')).start();
    await server.printed('  listening');
    sandbox.config(config(ready));
    expect(await server.reaches('a', state)).toMatchObject({ restarts: 0 });
  },
);

test('a process that a wrong probe has failed runs again when that is corrected', async ({
  sandbox,
}) => {
  const server = await sandbox.config(sleeper('a', 'ready { log = "b", timeout = 0.1 }')).start();
  await server.reaches('a', 'failed');
  sandbox.config(sleeper('a', 'ready { log = "a" }'));
  expect(await server.reaches('a', 'ready')).toMatchObject({ restarts: 1 });
});

const trapping = (version: number, more: string) => `process "a" {
  command = "trap 'echo INT; exit' INT; trap 'echo TERM' TERM; echo up ${version}; while :; do sleep 0.05; done 2>/dev/null"
  ${more}
}`;

test.for([
  ['stop_signal = "SIGINT"', 'INT'],
  ['stop_timeout = 0.3', 'had not ended it in 0.3 s'],
])('%s applies to the process that is running', async ([setting, printed], { sandbox }) => {
  const server = await sandbox.config(trapping(1, 'stop_timeout = 600')).start();
  await server.printed('up 1');
  sandbox.config(trapping(1, setting));
  await server.printed('Reloaded');
  await server.printsAfter(() => server.control('a', 'stop'), printed);
  expect(await server.reaches('a', 'stopped')).toMatchObject({ restarts: 0 });
});

test("a process that is replaced is stopped with its own signal, not its successor's", async ({
  sandbox,
}) => {
  const server = await sandbox.config(trapping(1, 'stop_signal = "SIGINT"')).start();
  await server.printed('up 1');
  await server.printsAfter(() => sandbox.config(trapping(2, 'stop_timeout = 0.1')), 'up 2');
  expect(await sandbox.output()).toEqual(['up 1', 'INT', 'up 2']);
});

test('a new restart policy applies to a process that has ended', async ({ sandbox }) => {
  const failing = (policy: string) => `process "a" { command = "false", restart = "${policy}" }`;
  const server = await sandbox.config(failing('never')).start();
  await server.reaches('a', 'failed');
  sandbox.config(failing('on_failure'));
  await server.reaches('a', 'backoff');
  sandbox.config(failing('never'));
  expect(await server.reaches('a', 'failed')).toMatchObject({ exitCode: 1 });
});

test('processes that are removed together stop in the order of their dependencies', async ({
  sandbox,
}) => {
  const slow = (name: string, seconds: number, more = '') =>
    `process "${name}" { command = "trap 'sleep ${seconds}; echo ${name}; exit' TERM; echo up; sleep 600 & wait"\n${more} }\n`;
  const server = await sandbox
    .config(slow('db', 0) + slow('api', 0.3, 'depends_on = ["db"]'))
    .start();
  await expect.poll(() => messagesIn(server.stdout)).toEqual(['up', 'up']);
  sandbox.config('dashboard { port = 4999 }');
  await expect.poll(() => messagesIn(server.stdout)).toEqual(['up', 'up', 'api', 'db']);
  expect(server.stderr).toContain('new host or port applies when Jaffle next starts');
});
