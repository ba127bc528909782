import { Hono, type MiddlewareHandler } from 'hono';
import type { Share } from '../../shared/protocol.ts';
import { UserError } from '../user-error.ts';
import type { Env } from './access.ts';
import { networkUrls, ownUrl } from './addresses.ts';
import type { DashboardServer } from './dashboard-server.ts';
import { HttpError } from './http-error.ts';
import type { Tokens } from './tokens.ts';

const REVOKED_FOR_NOW =
  'The old link is revoked, but only until Jaffle stops, because its runtime folder cannot be ' +
  'changed. Revoke it again when that is mended, or delete project.json there.';

interface Parts {
  server: DashboardServer;
  tokens: Tokens;
  /** Cuts off the readers whose token is no longer valid. */
  onRevoked(): void;
}

function refuse(error: unknown): never {
  throw error instanceof UserError ? new HttpError(409, error.message) : error;
}

/** The viewers' link, and whether the network can use it. */
export function shareRoutes(
  { server, tokens, onRevoked }: Parts,
  owner: MiddlewareHandler<Env>,
): Hono<Env> {
  const share = (): Share => {
    const urls = networkUrls(server.address);
    const links = (urls.length > 0 ? urls : [ownUrl(server.address)]).map(
      (url) => `${url}/#token=${tokens.viewer}`,
    );
    return { links, isOnNetwork: urls.length > 0, isOpen: server.isOpen };
  };

  const routes = new Hono<Env>();
  routes.get('/', owner, (context) => context.json(share()));
  routes.post('/revoke', owner, (context) => {
    const lasts = tokens.revoke();
    onRevoked();
    if (!lasts) throw new HttpError(409, REVOKED_FOR_NOW);
    return context.json(share());
  });
  routes.post('/open', owner, async (context) => {
    await server.openToNetwork().catch(refuse);
    return context.json(share());
  });
  routes.post('/close', owner, async (context) => {
    const { socket } = context.env.incoming;
    await server.closeToNetwork(socket).catch(refuse);
    // An owner who asks over the network gets this answer, and is then disconnected like the rest.
    if (server.cameOverNetwork(socket)) context.header('Connection', 'close');
    return context.json(share());
  });
  return routes;
}
