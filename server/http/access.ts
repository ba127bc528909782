import { createHash, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { HttpBindings } from '@hono/node-server';
import type { Context, MiddlewareHandler } from 'hono';
import type { Role } from '../../shared/protocol.ts';
import { HttpError } from './http-error.ts';

export interface Env {
  Bindings: HttpBindings;
  Variables: { role: Role };
}

const FORWARDING_HEADERS = ['forwarded', 'via', 'x-forwarded-for', 'x-forwarded-host', 'x-real-ip'];

const HOST = /^(?:\[([\da-f:.]+)\]|([\w.-]+?)\.?)(?::\d+)?$/;

function hostOf(context: Context): string {
  const [, address, name] = HOST.exec(context.req.header('host')?.toLowerCase() ?? '') ?? [];
  return address ?? name ?? '';
}

function isLoopback(host: string): boolean {
  const isLocalAddress = isIP(host) !== 0 && /^(?:::1$|(?:::ffff:)?127\.)/.test(host);
  return host === 'localhost' || isLocalAddress;
}

function isOwnName(host: string): boolean {
  const full = hostname().toLowerCase();
  const [short] = full.split('.');
  return ['localhost', full, short, `${short}.local`].includes(host);
}

/**
 * Keeps other web sites out. A site can point a name of its own at this machine, which the Host
 * check stops, or send requests from its page, which the Origin check stops.
 */
export const sameSiteOnly: MiddlewareHandler<Env> = (context, next) => {
  const host = hostOf(context);
  if (!isIP(host) && !isOwnName(host)) {
    throw new HttpError(403, "This Host is not known here. Use localhost or this machine's name.");
  }
  const origin = context.req.header('origin')?.toLowerCase();
  const own = context.req.header('host')?.toLowerCase();
  if (origin !== undefined && origin !== `http://${own}` && origin !== `https://${own}`) {
    throw new HttpError(403, 'Requests from another Origin are refused. Use the dashboard itself.');
  }
  return next();
};

function isSameToken(a: string, b: string): boolean {
  const digest = (token: string): Buffer => createHash('sha256').update(token).digest();
  return timingSafeEqual(digest(a), digest(b));
}

function roleOf(context: Context<Env>, ownerToken: string): Role {
  const authorization = context.req.header('authorization');
  if (authorization !== undefined) {
    if (isSameToken(authorization.replace(/^Bearer +/i, ''), ownerToken)) return 'owner';
    throw new HttpError(401, 'This token is not valid. Use the link that "jaffle start" printed.');
  }
  const isLocal =
    isLoopback(context.env.incoming.socket.remoteAddress ?? '') &&
    isLoopback(hostOf(context)) &&
    FORWARDING_HEADERS.every((name) => context.req.header(name) === undefined);
  if (isLocal) return 'viewer';
  throw new HttpError(401, 'A token is needed. Use the link that "jaffle start" printed.');
}

/** Lets a request through if its caller has at least `needed`. */
export function allow(needed: Role, ownerToken: string): MiddlewareHandler<Env> {
  return (context, next) => {
    const role = roleOf(context, ownerToken);
    if (needed === 'owner' && role !== 'owner') {
      throw new HttpError(
        403,
        'Only the owner may do this. Use the link that "jaffle start" printed.',
      );
    }
    context.set('role', role);
    return next();
  };
}
