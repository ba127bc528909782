import { fail } from '../../../shared/hcl/diagnostic.ts';
import { block } from '../../../shared/hcl/shapes/block.ts';
import { boolean, duration, toPort } from '../../../shared/hcl/shapes/scalars.ts';
import { about, attribute, type Decoded, type Shape } from '../../../shared/hcl/shapes/shape.ts';
import { mismatch, toText } from '../../../shared/hcl/values.ts';
import type { ConnectionSpec } from '../../process/ssh/arguments.ts';
import { isPrivateKey } from '../secrets/secrets.ts';

const DEFAULT_TIMEOUT_SECONDS = 15;

/**
 * A text attribute that must match a pattern. ssh passes hosts and users to a shell in places, so
 * those may have no character that is special there.
 */
const word = (what: string, pattern: RegExp, remedy: string): Shape<string> =>
  attribute((value) =>
    pattern.test(toText(value)) ? toText(value) : mismatch(what, value, remedy),
  );

const host = word(
  'a host',
  /^[\w:][\w.:-]*$/,
  'Give a name, an address or a Host of your ssh config. "user" and "port" go apart.',
);
const user = word('a user name', /^\w[\w.@+-]*$/, 'Give the name to log in as.');
const port = attribute(toPort, 'number');
const hostKey = word(
  'a public key',
  /^\s*(?:ssh|ecdsa|sk)-\S+ [\w+/=]+(?: .*)?\s*$/,
  'Write it like "ssh-ed25519 AAAA…".',
);

const privateKey = attribute((value) => {
  const key = toText(value);
  if (!isPrivateKey(key)) {
    fail(
      "This is not a private key's text",
      'To read it from a file, write: file("~/.ssh/id_ed25519")',
    );
  }
  return key;
});

const password = attribute((): never =>
  fail(
    'Jaffle does not log in with passwords',
    'Use a key: run "ssh-copy-id HOST", or set private_key.',
  ),
);

const type = attribute((value) =>
  value === 'ssh'
    ? value
    : fail(
        `Only SSH is supported, and not "${toText(value)}"`,
        'Remove "type", and run an SSH server on that machine.',
      ),
);

export const connection = block(
  'a connection',
  {
    host: about(host, 'The machine to run on. It may be a Host of your ssh config.'),
    user: about(user, 'Who to log in as.'),
    port: about(port, "The SSH server's port."),
    timeout: about(
      duration,
      `How long to wait for the server. By default, ${DEFAULT_TIMEOUT_SECONDS} s.`,
    ),
    private_key: about(privateKey, "A key's text. By default, your own keys are used."),
    host_key: about(hostKey, "The host's public key. By default, your known_hosts decides."),
    agent: about(boolean, 'If false, ssh-agent is not asked.'),
    bastion_host: about(host, 'A machine to go through.'),
    bastion_user: about(user, 'By default, `user`.'),
    bastion_port: about(port, 'By default, `port`.'),
    bastion_private_key: about(privateKey, 'By default, `private_key`.'),
    bastion_host_key: about(hostKey, "The bastion's public key."),
    type: about(type, 'Only "ssh".'),
    password: about(password, 'Refused: use a key.'),
    bastion_password: about(password, 'Refused: use a key.'),
  },
  { host: '"devbox"' },
);

export function connectionSpec(written: Decoded<typeof connection>): ConnectionSpec {
  const login = {
    host: written.host,
    user: written.user,
    port: written.port,
    privateKey: written.private_key,
    hostKey: written.host_key,
  };
  const bastion =
    written.bastion_host === undefined
      ? undefined
      : {
          host: written.bastion_host,
          user: written.bastion_user ?? login.user,
          port: written.bastion_port ?? login.port,
          privateKey: written.bastion_private_key ?? login.privateKey,
          hostKey: written.bastion_host_key,
        };
  return {
    ...login,
    bastion,
    agent: written.agent ?? true,
    timeoutMs: (written.timeout || DEFAULT_TIMEOUT_SECONDS) * 1000,
  };
}
