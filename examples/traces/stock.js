import { setTimeout as sleep } from 'node:timers/promises';
import { inSpan, log, serve } from './telemetry.js';

const shelves = { mug: { count: 12 }, kettle: { count: 3 } };

serve('GET /reserve', async (item) => {
  log('info', 'looking for the shelf', { item });
  const attributes = {
    'db.system': 'postgresql',
    'db.query.text': 'SELECT * FROM shelves WHERE item = $1',
  };
  await inSpan('SELECT shelves', { attributes }, () => sleep(25));
  await inSpan('take one', {}, () => shelves[item].count--);
  return 200;
});
