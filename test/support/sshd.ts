import { execFileSync, spawn } from 'node:child_process';
import { chmodSync, mkdirSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { findSshd } from '../../.ci/sshd.js';
import { freePort, until, type Sandbox } from './sandbox.ts';

/** Makes a key pair, and gives its public half. */
export function newKey(sandbox: Sandbox, name: string, passphrase = '') {
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', passphrase, '-f', sandbox.path(name)]);
  return sandbox.read(`${name}.pub`).trim();
}

/** An sshd on loopback with keys of its own. It lets in whoever has the sandbox's file `NAME.key`. */
export async function startSshd(sandbox: Sandbox, name: string, setting = '') {
  const [port, hostKey] = [await freePort(), newKey(sandbox, `${name}.host`)];
  newKey(sandbox, `${name}.key`);
  sandbox.write({
    [`${name}.config`]: `ListenAddress 127.0.0.1:${port}
      HostKey ${sandbox.path(`${name}.host`)}
      AuthorizedKeysFile ${sandbox.path(`${name}.key.pub`)}
      SetEnv TMPDIR=${sandbox.path('remote tmp')} HOME=${sandbox.directory}
      PasswordAuthentication no
      KbdInteractiveAuthentication no
      StrictModes no
      UsePAM no
      ${setting}
      PidFile none`.replace(/TMPDIR=.* tmp/, '"$&"'),
  });
  mkdirSync(sandbox.path('remote tmp'), { recursive: true });
  // As root it wants this folder, which only a service manager would have made.
  if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true });
  const sshd = spawn(findSshd(), ['-D', '-e', '-f', sandbox.path(`${name}.config`)]);
  onTestFinished(() => void sshd.kill());
  let log = '';
  sshd.stderr.on('data', (text) => (log += text));
  await until('sshd to listen', () => log.includes('Server listening'));

  const attributes = (prefix = '') =>
    `${prefix}host = "127.0.0.1", ${prefix}port = ${port}, ${prefix}private_key = file("${name}.key"), ${prefix}host_key = "${hostKey}"`;
  return { port, hostKey, attributes, log: () => log };
}

/** The environment in which `ssh` has this config, and none of the user's. */
export function withSshConfig(sandbox: Sandbox, config = '') {
  const ssh = execFileSync('sh', ['-c', 'command -v ssh'], { encoding: 'utf8' }).trim();
  sandbox.write({
    ssh_config: `${config}\nHost *\nUserKnownHostsFile ${sandbox.path('known_hosts')}\nIdentityAgent none\nIdentityFile ${sandbox.path('no.key')}\n`,
    'bin/ssh': `#!/bin/sh\nexec ${ssh} -F ${sandbox.path('ssh_config')} "$@"\n`,
  });
  chmodSync(sandbox.path('bin/ssh'), 0o755);
  return { env: { PATH: `${sandbox.path('bin')}:${process.env.PATH}`, ONLY_HERE: 'local' } };
}
