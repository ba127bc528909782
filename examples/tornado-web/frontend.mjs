import { createServer } from 'node:http';

const { API, PORT } = process.env;

createServer(async (request, response) => {
  const { dishes } = await fetch(`${API}/menu`).then(
    (answer) => answer.json(),
    () => ({ dishes: ['nothing: the API is down'] }),
  );
  response.setHeader('Content-Type', 'text/plain; charset=utf-8');
  response.end(`Today we have ${dishes.join(' and ')}.\n`);
}).listen(PORT, '127.0.0.1', () => console.log(`open http://127.0.0.1:${PORT}`));
