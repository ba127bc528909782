import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { createOrder } from './orders.js';

const port = Number(process.env.PORT ?? 4310);
const waiting = [];

function log(level, msg, fields) {
  console.log(JSON.stringify({ level, time: Date.now(), msg, ...fields }));
}

async function route(request, reqId) {
  switch (`${request.method} ${request.url}`) {
    case 'GET /health':
      return [200, { ok: true }];
    case 'POST /orders': {
      const { city, items, coupon } = await json(request);
      if (items.length === 0) return [422, { error: 'the basket is empty' }];
      const order = createOrder(city, items, coupon);
      waiting.push({ ...order, reqId });
      return [201, { id: order.id, total: order.total }];
    }
    case 'POST /orders/next':
      return waiting.length > 0 ? [200, waiting.shift()] : [204];
    default:
      return [404, { error: 'no such route' }];
  }
}

const server = createServer(async (request, response) => {
  const started = performance.now();
  const reqId = randomBytes(4).toString('hex');
  const [status, body] = await route(request, reqId).catch((error) => {
    log('error', 'could not answer', { reqId, err: { stack: error.stack } });
    return [500, { error: 'something went wrong' }];
  });
  response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));

  const level = status >= 500 ? 'error' : status >= 400 ? 'warn' : 'info';
  log(level, 'request', {
    method: request.method,
    path: request.url,
    status,
    ms: Math.round(performance.now() - started),
    reqId,
    agent: request.headers['user-agent'],
  });
});

server.listen(port, '127.0.0.1', () => console.log(`Listening on http://127.0.0.1:${port}`));
