import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** A program that answers with its first argument on $PORT, or on its third, after the milliseconds of its second. */
export const SERVER = {
  'server.js': `const [answer = 'ok', delay = 0, port = process.env.PORT] = process.argv.slice(2);
setTimeout(() => require('http').createServer((_, response) => response.end(answer))
  .listen(port, '127.0.0.1', () => console.log('listening on ' + port)), delay);`,
};

/** A server of the test's own, which the project knows nothing of. */
export async function stranger(port: number, address = '127.0.0.1') {
  const server = createServer((_, response) => response.end('stranger')).listen(port, address);
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return server;
}
