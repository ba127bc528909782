// Seeded, realistic logs of about 130 bytes a line.
import { closeSync, openSync, writeSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';

export const LINES = 1_000_000;

const PATHS = ['/health', '/api/users', '/api/orders', '/api/orders/items', '/assets/app.js'];
const AGENTS = ['Mozilla/5.0 (X11; Linux x86_64) Chrome/140.0', 'curl/8.5.0', 'node-fetch/3.3'];
const MESSAGES = ['cache miss', 'query finished', 'job enqueued', 'session refreshed'];

/** Access lines, JSON, levelled text, colours, emoji and stack traces. */
function* mixed() {
  let state = 4747;
  const below = (limit) =>
    (((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit) | 0;
  const pick = (choices) => choices[below(choices.length)];
  const id = () =>
    below(2 ** 30)
      .toString(16)
      .padStart(8, '0');
  const address = () => `10.${below(256)}.${below(256)}.${below(256)}`;

  for (let time = Date.UTC(2026, 0, 1); ; time += below(20)) {
    const stamp = new Date(time).toISOString();
    const kind = below(1000);
    if (kind < 420) {
      const status = pick([200, 200, 200, 201, 304, 404, 500]);
      yield `${address()} - - [${stamp}] "${pick(['GET', 'GET', 'POST'])} ${pick(PATHS)}?id=${below(9999)} HTTP/1.1" ${status} ${below(9000)} "${pick(AGENTS)}" ${below(300)}ms`;
    } else if (kind < 750) {
      yield JSON.stringify({
        level: pick([20, 30, 30, 30, 40]),
        time,
        pid: 4121,
        hostname: 'dev',
        requestId: id() + id(),
        user: { id: below(500) },
        msg: pick(MESSAGES),
        durationMs: below(400),
        cached: below(2) === 0,
      });
    } else if (kind < 870) {
      yield `${stamp} ${pick(['INFO', 'DEBUG', 'WARNING'])} app.services.orders: ${pick(MESSAGES)} for customer ${below(500)} in region ap-southeast-2 (trace ${id()}${id()})`;
    } else if (kind < 965) {
      yield `\x1b[2m${stamp}\x1b[22m \x1b[36m[vite]\x1b[39m \x1b[32mhmr update\x1b[39m /src/components/orders/OrderList${below(40)}.svelte, /src/app.css`;
    } else if (kind < 985) {
      yield `🚀 deployed preview ${id()} to https://preview-${id()}.example.test in ${below(900)} ms ✓`;
    } else if (kind < 995) {
      yield `service: ${JSON.stringify({ kind: 'Service', metadata: { name: `web-${below(50)}`, uid: id() + id(), labels: { tier: 'backend', team: 'orders' } }, spec: { clusterIP: address(), ports: [{ name: 'https', port: 443, targetPort: 8443 }] } })}`;
    } else {
      yield "TypeError: Cannot read properties of undefined (reading 'total')";
      for (let depth = 0; depth < 6; depth++) {
        yield `    at handle${depth} (/srv/app/src/services/orders/checkout.js:${below(400)}:${below(60)})`;
      }
    }
  }
}

/** The same without its colours and emoji. */
function* plain() {
  for (const line of mixed()) yield stripVTControlCharacters(line).replace(/ ?[^ -~]+ ?/g, '');
}

/** Plain lines with no time and no level, as a build prints them. No format claims these. */
function* unlevelled() {
  for (let step = 0; ; step++) {
    const name = `src/components/orders/OrderList${step % 40}`;
    yield `${MESSAGES[step % 4]} for ${name}.svelte, so step ${step} of the build writes dist/assets/chunk-${step % 977}.js`;
  }
}

const KINDS = { mixed, plain, unlevelled };

export function writeLog(path, count, kind = 'mixed') {
  const file = openSync(path, 'w');
  const source = KINDS[kind]();
  for (let left = count; left > 0; left -= 10_000) {
    writeSync(
      file,
      Array.from({ length: Math.min(left, 10_000) }, () => `${source.next().value}\n`).join(''),
    );
  }
  closeSync(file);
}
