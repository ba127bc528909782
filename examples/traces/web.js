import { setTimeout as sleep } from 'node:timers/promises';
import { call, inSpan, log, serve } from './telemetry.js';

serve('POST /checkout', async (item) => {
  log('info', 'checkout began', { item });
  await inSpan('check the basket', {}, () => sleep(15));
  const { ok } = await call(`${process.env.STOCK_URL}/reserve?item=${item}`);
  if (!ok) {
    log('warn', 'the order could not be placed', { item });
    return 502;
  }
  await inSpan('charge the card', {}, () => sleep(40));
  log('info', 'order placed', { item });
  return 200;
});
