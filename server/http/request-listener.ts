import type { RequestListener } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { createApp, type AppOptions } from './app.ts';

export function createRequestListener(options: AppOptions): RequestListener {
  const handle = getRequestListener(createApp(options).fetch);
  return (request, response) => void handle(request, response);
}
