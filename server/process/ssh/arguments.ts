import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Login {
  host: string;
  user?: string;
  port?: number;
  /** The key's text. */
  privateKey?: string;
  hostKey?: string;
}

export interface ConnectionSpec extends Login {
  bastion?: Login;
  /** False to leave ssh-agent out. */
  agent: boolean;
  timeoutMs: number;
}

/** Quotes text for `sh`, which interprets nothing within single quotes. */
export const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

const options = (settings: Record<string, string | number>): string[] =>
  Object.entries(settings).flatMap(([name, value]) => ['-o', `${name}=${value}`]);

/** A path as ssh's options take it: they split at spaces, and expand `%`. */
const asPath = (path: string): string => `"${path.replaceAll('%', '%%')}"`;

/** Whatever the user's ssh config says, a session of ours does one thing and asks nothing. */
const PLAIN_SESSION = options({
  BatchMode: 'yes',
  RemoteCommand: 'none',
  PermitLocalCommand: 'no',
  ControlPersist: 'no',
});

/**
 * The ssh options for one login. Keys go into files whose names start with `stem`, and never onto a
 * command line.
 */
function loginArguments(
  { user, port, privateKey, hostKey }: Login,
  { agent, timeoutMs }: ConnectionSpec,
  stem: string,
): string[] {
  const file = (suffix: string, text: string): string => {
    writeFileSync(stem + suffix, `${text.trim().replaceAll('\r\n', '\n')}\n`, { mode: 0o600 });
    return asPath(stem + suffix);
  };
  return [
    ...PLAIN_SESSION,
    ...(user ? ['-l', user] : []),
    ...options({
      ConnectTimeout: Math.ceil(timeoutMs / 1000),
      ...(port && { Port: port }),
      ...(!agent && { IdentityAgent: 'none' }),
      ...(privateKey && { IdentityFile: file('.key', privateKey), IdentitiesOnly: 'yes' }),
      ...(hostKey && {
        // As in Terraform, it may be the host's own key or its authority's.
        UserKnownHostsFile: file(
          '.hosts',
          `pinned ${hostKey.trim()}\n@cert-authority pinned ${hostKey.trim()}`,
        ),
        GlobalKnownHostsFile: '/dev/null',
        HostKeyAlias: 'pinned',
        StrictHostKeyChecking: 'yes',
        CheckHostIP: 'no',
        UpdateHostKeys: 'no',
      }),
    }),
  ];
}

/** The arguments of the ssh that logs in, holds the connection, and runs the keeper. */
export function masterArguments(spec: ConnectionSpec, keyFolder: string, socket: string): string[] {
  const { bastion, host } = spec;
  const hop = bastion && [
    'ssh',
    ...loginArguments(bastion, spec, join(keyFolder, 'bastion')),
    '-S',
    'none',
  ];
  const proxy =
    hop &&
    `${hop.map(quote).join(' ').replaceAll('%', '%%')} -W '[%h]:%p' -- ${quote(bastion.host)}`;
  return [
    ...loginArguments(spec, spec, join(keyFolder, 'host')),
    ...options({
      ControlMaster: 'yes',
      ControlPath: asPath(socket),
      // ssh gives up later than the keeper does, so that the old run has gone before a new one
      // starts.
      ServerAliveInterval: 5,
      ServerAliveCountMax: 4,
      // `explainFailure` relies on what ssh prints at this level.
      LogLevel: 'INFO',
      ...(proxy && { ProxyCommand: proxy }),
    }),
    ...['-T', '--', host, 'exec sh'],
  ];
}

/**
 * The arguments of an ssh that goes through the master's connection, and fails rather than make its
 * own.
 */
export function sessionArguments(socket: string): string[] {
  return [
    ...PLAIN_SESSION,
    ...options({
      ControlMaster: 'no',
      ControlPath: asPath(socket),
      ProxyCommand: 'false',
      ClearAllForwardings: 'yes',
    }),
  ];
}
