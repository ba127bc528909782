import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Handler } from 'hono';
import { getMimeType } from 'hono/utils/mime';
import { HttpError } from './http-error.ts';

/**
 * The page's Content Security Policy. The nonce is for the style sheets that the terminal emulator
 * writes, and no script ever gets it.
 */
const pagePolicy = (nonce: string): string =>
  `default-src 'none'; script-src 'self'; style-src 'self' 'nonce-${nonce}'; font-src 'self'; ` +
  "img-src 'self' data:; connect-src 'self'; worker-src 'self'; base-uri 'none'; " +
  "form-action 'none'; frame-ancestors 'none'";

/**
 * The worker's policy. It allows eval because re2-wasm builds functions from strings, and a worker
 * has no DOM to harm.
 */
const WORKER_POLICY = "default-src 'none'; script-src 'self' 'unsafe-eval'; connect-src 'self'";

/** Serves the built page. A request picks from the files that are there, and never forms a path. */
export function servePage(directory: string): Handler {
  return async (context) => {
    if (!existsSync(directory)) {
      throw new HttpError(503, 'The dashboard is not built. Run "npm run build".');
    }
    const wanted = context.req.path === '/' ? 'index.html' : context.req.path.slice(1);
    const names = readdirSync(directory, { recursive: true, encoding: 'utf8' });
    const name = names.find((each) => each === wanted);
    const type = name && getMimeType(name);
    if (!name || !type) return context.notFound();

    const nonce = randomBytes(16).toString('base64url');
    const bytes = await readFile(join(directory, name));
    const body =
      name === 'index.html' ? Buffer.from(bytes.toString().replace('STYLE_NONCE', nonce)) : bytes;
    const packs =
      /\.(?:js|css|wasm)$/.test(name) &&
      /\bgzip\b/.test(context.req.header('Accept-Encoding') ?? '');
    return context.body(packs ? await promisify(gzip)(body) : body, 200, {
      ...(packs && { 'Content-Encoding': 'gzip' }),
      Vary: 'Accept-Encoding',
      'Content-Type': type,
      'Content-Security-Policy': name.startsWith('assets/worker-')
        ? WORKER_POLICY
        : pagePolicy(nonce),
      // An asset's name has a hash of its contents.
      'Cache-Control': name.startsWith('assets/') ? 'max-age=31536000, immutable' : 'no-cache',
    });
  };
}
