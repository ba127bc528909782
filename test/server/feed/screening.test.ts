import { generateKeyPairSync } from 'node:crypto';
import fc from 'fast-check';
import { expect } from 'vitest';
import { SecretScreen } from '../../../server/feed/secrets/secret-screen.ts';
import { secretValuesIn } from '../../../server/feed/secrets/variables.ts';
import { visibleText } from '../../../shared/log/styled-text.ts';
import { seeded, test } from '../../support/fixtures.ts';
import { until, type Server } from '../../support/sandbox.ts';

const screen = new SecretScreen();
screen.add(['correct horse']);

const RANDOM = 'Zq81xLk0Pw72Vb93Nm64Ty55Rd46Ec37Uh28';
const JWT = `eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.${RANDOM}`;

/** Each has its secret between < and >. */
const SECRETS = [
  'the key is <correct horse>.',
  'connecting to postgres://shop:<postgres>@db:5432/shop',
  'redis://:<p@ss:w0rd>@127.0.0.1 is down',
  `{"header":"Bearer <${RANDOM}>"}`,
  'Authorization: Basic <dXNlcjpwYXNz>',
  `session <${JWT}> expired`,
  `aws <AKIA${'ABCDEFGH23456789'}> denied`,
  `AWS_SECRET_ACCESS_KEY=<${RANDOM}/+x>`,
  `<ghp_${RANDOM}> <sk_live_${RANDOM}> <xoxb-12-${RANDOM}> <AIza${RANDOM}> <sk-ant-${RANDOM}>`,
  `{"msg":"first\\n<npm_${RANDOM}>"}`,
  'GET /callback?state=1&access_token=<abc123def>&next=/ 302',
  '{"user":"ann","password":"<two words>","n":1}',
  '{"body":"{\\"apiKey\\":\\"<abc123def>\\"}"}',
  "{ client_secret: '<abc123def>' }",
  'cookie: <sid=abc123; theme=dark>',
  `{"pem":"-----BEGIN PRIVATE KEY-----<\\n${RANDOM}\\n>-----END PRIVATE KEY-----"}`,
  `-----BEGIN EC PRIVATE KEY-----\nweb | <${RANDOM}>\nweb | <Ab==>\n-----END EC PRIVATE KEY-----\ndone`,
];

test.for(SECRETS)('hides %s', (marked) => {
  expect(screen.text(marked.replace(/[<>]/g, ''))).toBe(marked.replace(/<.*?>/g, '[redacted]'));
});

test.for([
  'NODE_ENV=development POSTGRES_PASSWORD=postgres PORT=5432 PWD=/home/ann/shop',
  'listening on http://localhost:3000, mail ann@example.test',
  'GET http://localhost:5173/@vite/client 200',
  'git@example.test:shop/api.git ssh://git@example.test:22/api',
  'missing bearer authentication; Unexpected token: identifier',
  'cache miss key=user:12345 sort_key=created_at max_tokens=4096 bypass=something',
  '{"key":"orders-2026","token":"[FILTERED]","password":"******"}',
  'const token = jwt.sign(payload); at token (/app/token.js:12:3)',
  `commit ${'9f86d081884c7d65'.repeat(4)}`,
  'task-scheduler-of-the-whole-application sk-learn-is-a-library-for-python',
])('leaves %s', (text) => {
  expect(screen.text(text)).toBe(text);
});

test('the quick look at bytes passes no line that has a secret, whatever its colours and neighbours', () => {
  const prefixes =
    'ASIA GOCSPX- ya29. gho_ github_pat_ glpat- rk_test_ sk_live_ whsec_ xoxb- xapp-1- hooks.slack.com/services/ sk- AIza hf_ dop_v1_ shpat_ sbp_ hvs. pypi-AgE';
  const secrets = [
    ...SECRETS.map((marked) => marked.replace(/[<>]/g, '')),
    ...prefixes.split(' ').map((prefix) => prefix + RANDOM.toUpperCase()),
    ...'pwd passphrase credentials signature secret_key_base'
      .split(' ')
      .map((name) => `${name}=${RANDOM}`),
    `SG.${RANDOM}.${RANDOM}`,
    `X-Api-Key: ${RANDOM}`,
    RANDOM.repeat(2).slice(0, 64),
    'db://zoë:voilà@host',
    'sésame ouvre',
  ];
  const own = new SecretScreen();
  own.add(['correct horse', 'sésame ouvre']);
  const property = fc.property(
    fc.constantFrom(...secrets),
    fc.nat(),
    fc.constantFrom('', 'ok\n', '🚀 '),
    (secret, at, before) => {
      const text = `${before}${secret.slice(0, at % secret.length)}\x1b[1m${secret.slice(at % secret.length)}`;
      expect([
        own.text(text).includes('[redacted]'),
        own.isClean(Buffer.from(`${text}\n`)),
      ]).toEqual([true, false]);
    },
  );
  fc.assert(property, seeded(1000));
  expect(own.isClean(Buffer.from('🚀 \x1b[32mGET\x1b[0m http://localhost:3000/ 200\n'))).toBe(true);
});

test('neither colours nor an unfinished line give a secret away', () => {
  const line = fc.constantFrom(
    `t ${JWT} x`,
    `ghp_${RANDOM}`,
    `db://u:${RANDOM}@h`,
    `Bearer ${RANDOM}`,
  );
  const property = fc.property(line, fc.nat(), fc.nat(), (text, colorAt, cutAt) => {
    const colored = (part: string) =>
      `${part.slice(0, colorAt % part.length)}\x1b[32m${part.slice(colorAt % part.length)}\x1b[0m`;
    const start = text.slice(0, 1 + (cutAt % text.length));
    expect(visibleText(screen.text(colored(text)))).toBe(screen.text(text));
    expect(visibleText(screen.unfinished(colored(start)))).not.toMatch(/Zq|eyJ|[A-Z][a-z]\d\d/);
  });
  fc.assert(property, seeded(300));
  expect(['Password: ', 'it is correct ho'].map((text) => screen.unfinished(text))).toEqual([
    'Password: ',
    'it is ',
  ]);
});

test('a variable is a secret by its name, unless its value is an ordinary one', () => {
  const secret = {
    STRIPE_KEY: 'abc123def',
    PGPASSWORD: 'swordfish',
    apiToken: 'tok-1234',
    SLACK_WEBHOOK_URL: 'https://example.test/T1/B2',
  };
  const ordinary = {
    NODE_ENV: 'development',
    DB_PASSWORD: 'postgres',
    AUTH_PORT: '654321',
    SESSION_SECRET: 'secret',
    TOKEN_TTL: 'fifteen minutes',
    SSH_AUTH_SOCK: 'agent.1234',
    GOOGLE_APPLICATION_CREDENTIALS: './keys/dev.json',
    NEXT_PUBLIC_MAPS_KEY: 'for-everyone',
    KEYBOARD: 'dvorak-uk',
    GIT_AUTHOR: 'A. N. Other',
    DB_USER: 'orders',
    DB_PASS: 'orders',
  };
  const inUrl = { DATABASE_URL: 'postgres://shop:s3cret%21@db/shop' };
  expect(secretValuesIn(Object.entries({ ...secret, ...ordinary, ...inUrl }))).toEqual([
    ...Object.values(secret),
    's3cret%21',
    's3cret!',
  ]);
});

/** All that the routes give a caller. */
async function seenBy(server: Server, token?: string) {
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  const texts = ['/api/state', '/api/feed?once=1', '/api/history'].map(async (path) =>
    (await fetch(server.url + path, { headers })).text(),
  );
  return (await Promise.all(texts)).join('\n');
}

test('viewers are screened, in old history too, and the owner is not', async ({ sandbox }) => {
  const config = `
    process "a" {
      command  = "echo $API_KEY $DB_PASS $FROM_FILE_TOKEN $APP_ENV; cat .env.local; printf %s $API_KEY; sleep 600"
      env      = { DB_PASS = "hush-in-env" }
      env_file = "more.env"
      logger { suppress_regex = ["^never \${env("API_KEY")}"] }
    }`;
  sandbox.config(config).write({
    '.env': 'API_KEY=hush-in-dotenv\nAPP_ENV=development',
    '.env.local': 'OTHER_KEY=hush-in-local\n',
    'more.env': 'FROM_FILE_TOKEN=hush-in-file',
  });
  await sandbox.runToEnd(['-c', 'echo yesterday $API_KEY']);
  const server = await sandbox.start();
  await until('the unfinished line', async () =>
    (await seenBy(server, server.token)).includes('"text":"hush-in-dotenv"'),
  );

  const { viewerToken } = JSON.parse(sandbox.read('.jaffle/project.json'));
  for (const seen of [await seenBy(server, viewerToken), await seenBy(server)]) {
    expect(seen).not.toContain('hush');
    expect(seen).toContain('yesterday [redacted]');
    expect(seen).toContain('[redacted] [redacted] [redacted] development');
  }
  const whole = 'hush-in-dotenv hush-in-env hush-in-file development';
  expect(await seenBy(server, server.token)).toContain(whole);
  expect(await sandbox.output()).toContain(whole);

  await server.printsAfter(() => sandbox.edit('.env', 'hush-in-dotenv', 'rotated-1'), 'rotated-1');
  expect(await seenBy(server)).not.toMatch(/hush|rotated/);
  sandbox.config(`${config}\ndashboard { screen_secrets = false }`);
  await expect.poll(() => seenBy(server)).toContain(whole);
});

test('a private key that is printed a line at a time is screened whole', async ({ sandbox }) => {
  const key = generateKeyPairSync('rsa', { modulusLength: 1024 }).privateKey;
  const pem = key.export({ type: 'pkcs8', format: 'pem' }).toString();
  const server = await sandbox
    .write({ pem })
    .start(['-c', 'while read l; do echo "$l"; sleep 0.01; done <pem; echo done; sleep 600']);
  await server.printed('  done');
  const seen = await seenBy(server);
  const body = pem.trim().split('\n').slice(1, -1);
  expect(body.filter((line) => seen.includes(`data: ${line}`))).toEqual([]);
  expect(seen).toContain('data: done');
});
