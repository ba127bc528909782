import { LaunchError } from '../launch.ts';
import type { ConnectionSpec, Login } from './arguments.ts';

/** ssh could not log in. */
export class ConnectionError extends LaunchError {
  constructor(
    message: string,
    /** Trying again would not help, and servers ban those who do. */
    readonly isFinal: boolean,
  ) {
    super(message, 255);
  }
}

const commandFor = ({ host, user, port }: Login): string =>
  `ssh ${port ? `-p ${port} ` : ''}${user ? `${user}@` : ''}${host}`;

/** Whether a private key is encrypted. OpenSSH's own format names its cipher near the start. */
function hasPassphrase(key = ''): boolean {
  const body = /OPENSSH PRIVATE KEY-----([^-]*)/.exec(key)?.[1];
  return body === undefined
    ? /ENCRYPTED(?: PRIVATE|\s)/.test(key)
    : !Buffer.from(body, 'base64').subarray(0, 32).includes('none');
}

/** Words what ssh printed before it gave up. */
export function explainFailure(stderr: string, spec: ConnectionSpec): ConnectionError {
  // When the first hop fails, the second ssh only sees its pipe close.
  const atBastion =
    spec.bastion &&
    /kex_exchange_identification|closed by UNKNOWN/.test(stderr) &&
    !/open failed/.test(stderr);
  const login = (atBastion && spec.bastion) || spec;
  const where = atBastion ? `the bastion ${login.host}` : login.host;
  const attribute = (name: string): string => (atBastion ? `bastion_${name}` : name);
  const final = (message: string): ConnectionError => new ConnectionError(message, true);

  if (/Host key verification failed/.test(stderr)) {
    if (login.hostKey)
      return final(
        `the host key of ${where} is not the one in "${attribute('host_key')}". Find out why before you replace it`,
      );
    if (/HAS CHANGED/.test(stderr)) {
      return final(
        `the host key of ${where} has changed. If you know why, run "${commandFor(login)}", which says how to forget the old one`,
      );
    }
    return final(
      `the host key of ${where} is not known. Run "${commandFor(login)}" once to check and accept it, or set "${attribute('host_key')}"`,
    );
  }
  if (
    login.privateKey &&
    /Load key .*: (?:invalid format|error in libcrypto|incorrect passphrase)/.test(stderr)
  ) {
    return final(
      `"${attribute('private_key')}" is not a key without a passphrase. Give the key's text, as file("~/.ssh/id_ed25519") does, or use ssh-agent`,
    );
  }
  if (/Permission denied \(/.test(stderr) && hasPassphrase(login.privateKey)) {
    return final(
      `"${attribute('private_key')}" has a passphrase, which Jaffle never asks for. Add the key with ssh-add`,
    );
  }
  if (/Permission denied \(|Too many authentication failures/.test(stderr)) {
    return final(
      `${where} refused the key. Check "${attribute('user')}" and "${attribute('private_key')}", or add your key with ssh-add. Jaffle never asks for a password`,
    );
  }
  const cause =
    /(?:port \d+|hostname \S+|connect failed): (.*)/.exec(stderr)?.[1] ??
    stderr.trim().split('\n').at(-1);
  return new ConnectionError(
    `cannot reach ${where}: ${cause?.trim() || 'ssh ended without a word'}. Try "${commandFor(login)}"`,
    false,
  );
}
