import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';

const { values } = parseArgs({
  options: { markup: { type: 'string' }, every: { type: 'string' } },
});

for (;;) {
  const products = await (await fetch(process.env.CATALOG_URL)).json();
  for (const { name, price, currency } of products) {
    console.log(`${name} costs ${(price * values.markup).toFixed(2)} ${currency}`);
  }
  await sleep(values.every * 1000);
}
