import { get as getHttp } from 'node:http';
import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import { codeOf, messageOf } from '../../../shared/wording/errors.ts';
import { hasRoomFor } from '../../process/descriptor-budget.ts';
import { describeDescriptorShortage, OWN_LIMIT_REACHED } from '../../process/descriptors.ts';

/** One attempt of a probe. It resolves to what went wrong, or to undefined if the probe passed. */
export type Try = (signal: AbortSignal) => Promise<string | undefined>;

/** Connects to a port of the machine that the process runs on, if that is another. */
export type Dial = (port: number, signal: AbortSignal) => Promise<Duplex>;

function describeError(error: unknown): string {
  const known: Record<string, string> = {
    ECONNREFUSED: 'connection refused',
    ABORT_ERR: 'no answer',
  };
  return known[codeOf(error) ?? ''] ?? describeDescriptorShortage(error) ?? messageOf(error);
}

/**
 * Fails an attempt when descriptors are short, so that probes never take the last ones. It is tried
 * again later.
 */
function ifThereIsRoom(attempt: Try): Try {
  return async (signal) => (hasRoomFor('errand') ? attempt(signal) : OWN_LIMIT_REACHED);
}

/**
 * Probes a TCP port over both IPv4 and IPv6, since a server on `localhost` may have bound either.
 */
export function tryPort(port: number, dial: Dial | undefined): Try {
  if (dial)
    return ifThereIsRoom((signal) =>
      dial(port, signal).then((stream) => void stream.destroy(), describeError),
    );
  const reach = (host: string, signal: AbortSignal): Promise<undefined> =>
    new Promise((resolve, reject) => {
      const socket = connect({ host, port, signal }, () => resolve(void socket.destroy()));
      socket.on('error', reject);
    });
  return ifThereIsRoom((signal) =>
    Promise.any([reach('127.0.0.1', signal), reach('::1', signal)]).catch((error: AggregateError) =>
      describeError(error.errors[0]),
    ),
  );
}

/** The port of a URL that means the machine which the process runs on. */
export function localPortOf({ protocol, hostname, port }: URL): number | undefined {
  if (!/^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|0\.0\.0\.0|\[::1\])$/.test(hostname))
    return undefined;
  return Number(port) || (protocol === 'https:' ? 443 : 80);
}

async function tunnelTo(url: URL, dial: Dial, signal: AbortSignal): Promise<Duplex | undefined> {
  const port = localPortOf(url);
  if (!port) return undefined;
  const socket = await dial(port, signal);
  return url.protocol === 'https:'
    ? (await import('node:tls')).connect({ socket, rejectUnauthorized: false })
    : socket;
}

export function tryHttp(url: string, dial: Dial | undefined): Try {
  return ifThereIsRoom(async (signal) => {
    const get = url.startsWith('https:') ? (await import('node:https')).get : getHttp;
    const tunnel = dial && (await tunnelTo(new URL(url), dial, signal).catch(describeError));
    if (typeof tunnel === 'string') return tunnel;
    const route = tunnel ? { createConnection: () => tunnel } : { agent: false };
    return new Promise((resolve) => {
      // Development certificates are self-signed, and nothing in the answer is used but its status.
      get(url, { signal, ...route, rejectUnauthorized: false }, (response) => {
        const { statusCode = 0 } = response.destroy();
        resolve(statusCode < 400 ? undefined : `status ${statusCode}`);
      }).on('error', (error) => resolve(describeError(error)));
    });
  });
}
