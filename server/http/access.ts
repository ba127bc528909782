import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { HttpBindings } from '@hono/node-server';
import type { Context, MiddlewareHandler } from 'hono';
import type { Role } from '../../shared/protocol.ts';
import type { DashboardSpec } from '../config/project.ts';
import { isLoopback } from './addresses.ts';
import { HttpError } from './http-error.ts';
import type { Tokens } from './tokens.ts';

export interface Env {
  Bindings: HttpBindings;
  Variables: { role: Role };
}

const FORWARDING_HEADERS = [
  'forwarded',
  'via',
  'x-forwarded-for',
  'x-forwarded-host',
  'x-forwarded-proto',
  'x-real-ip',
];

const HOST = /^(?:\[([\da-f:.]+)\]|([\w.-]+?)\.?)(?::\d+)?$/;

function hostIn(header = ''): string {
  const [, address, name] = HOST.exec(header.toLowerCase()) ?? [];
  return address ?? name ?? '';
}

/** Who may do what. The settings are asked for each time, so that a reload applies at once. */
export class Access {
  constructor(
    private readonly tokens: Tokens,
    private readonly settings: () => DashboardSpec,
  ) {}

  /**
   * Keeps other web sites out. A site can point a name of its own at this machine, which the Host
   * check stops, or send requests from its page, which the Origin check stops.
   */
  readonly sameSiteOnly: MiddlewareHandler<Env> = (context, next) => {
    const own = context.req.header('host')?.toLowerCase();
    if (!this.knows(hostIn(own))) {
      throw new HttpError(
        403,
        'This Host is not known here. Its owner can add it to dashboard { allowed_hosts }.',
      );
    }
    const origin = context.req.header('origin')?.toLowerCase();
    if (origin !== undefined && origin !== `http://${own}` && origin !== `https://${own}`) {
      throw new HttpError(
        403,
        'Requests from another Origin are refused. Use the dashboard itself.',
      );
    }
    return next();
  };

  /** Lets a request through if its caller has at least `needed`. */
  allow(needed: Role): MiddlewareHandler<Env> {
    return (context, next) => {
      const role = this.roleOf(context);
      if (!role) {
        const cause =
          context.req.header('authorization') === undefined
            ? 'This needs a current link'
            : 'This link is not valid any more';
        throw new HttpError(
          401,
          `${cause}. Ask the owner for one; if that is you, run "jaffle open".`,
        );
      }
      if (needed === 'owner' && role !== 'owner')
        throw new HttpError(403, 'Only the owner may do this. If that is you, run "jaffle open".');
      context.set('role', role);
      return next();
    };
  }

  roleOf({ req, env }: Context<Env>): Role | undefined {
    const authorization = req.header('authorization');
    if (authorization !== undefined)
      return this.tokens.roleOf(authorization.replace(/^Bearer +/i, ''));
    const isLocal =
      isLoopback(env.incoming.socket.remoteAddress ?? '') &&
      isLoopback(hostIn(req.header('host'))) &&
      FORWARDING_HEADERS.every((name) => req.header(name) === undefined);
    return isLocal && !this.settings().requireToken ? 'viewer' : undefined;
  }

  private knows(host: string): boolean {
    const { allowedHosts, host: bound } = this.settings();
    const full = hostname().toLowerCase();
    const [short] = full.split('.');
    if (
      isIP(host) ||
      ['localhost', full, short, `${short}.local`, bound?.toLowerCase()].includes(host)
    )
      return true;
    return allowedHosts.some((allowed) =>
      allowed.startsWith('*.') ? host.endsWith(allowed.slice(1)) : host === hostIn(allowed),
    );
  }
}
