import { setTimeout as sleep } from 'node:timers/promises';

const api = process.env.API_URL;

async function shipNext() {
  await fetch(`${api}/health`);
  const response = await fetch(`${api}/orders/next`, { method: 'POST' });
  if (response.status !== 200) return;
  const { reqId, ...order } = await response.json();
  console.log(JSON.stringify({ level: 'info', msg: 'shipping', reqId, order }));
  if (order.lines.length > 3) console.log(`[warn] order ${order.id} needs a second bag`);
}

console.log('Waiting for orders');
for (;;) {
  await sleep(700);
  await shipNext().catch(() => console.error('[warn] the API is not answering; will try again'));
}
