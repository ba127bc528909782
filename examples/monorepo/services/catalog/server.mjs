import { createServer } from 'node:http';

const { PORT, CURRENCY } = process.env;
const products = [
  { name: 'jaffle iron', price: 30, currency: CURRENCY },
  { name: 'bread knife', price: 12, currency: CURRENCY },
];

createServer((request, response) => {
  console.log(`${request.method} ${request.url} 200`);
  response.end(JSON.stringify(products));
}).listen(PORT, '127.0.0.1', () => console.log(`selling in ${CURRENCY} on port ${PORT}`));
