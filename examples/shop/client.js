import { setTimeout as sleep } from 'node:timers/promises';
import { styleText } from 'node:util';

const api = process.env.API_URL;
const MENU = ['cheese jaffle', 'bean jaffle', 'apple jaffle', 'flat white'];
const CITIES = ['Adelaide', 'Brisbane', 'Hobart', 'Melbourne', 'Perth'];

const pick = (choices) => choices[Math.floor(Math.random() * choices.length)];

async function placeOrder(round) {
  const items = Array.from({ length: round % 7 === 6 ? 0 : pick([1, 2, 2, 3, 4]) }, () =>
    pick(MENU),
  );
  const coupon = round % 20 === 4 ? 'EXPIRED' : pick([undefined, 'WELCOME']);
  const body = JSON.stringify({ city: pick(CITIES), items, coupon });
  const response = await fetch(`${api}/orders`, { method: 'POST', body });
  const { id, total, error } = await response.json();
  if (error) throw new Error(error);
  return `${styleText('bold', `#${id}`)} ${items.join(', ')} ${styleText('dim', `$${total}`)}`;
}

for (let round = 1; ; round++) {
  await sleep(round === 1 ? 500 : 1500);
  await placeOrder(round).then(
    (summary) => console.log(`${styleText('green', '✓')} ordered ${summary}`),
    (error) => console.log(`${styleText('red', '✗')} not ordered: ${error.message}`),
  );
}
