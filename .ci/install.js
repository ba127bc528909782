// Installs what a fresh clone lacks: the npm packages and, with --tests, the tests' own tools.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { findFirefox, findWebKit } from './browsers.js';
import { findChromium } from './chromium.js';
import { DEBIAN_PACKAGES, findPython, PIP_PACKAGES, VIRTUALENV } from './python.js';
import { findSshd } from './sshd.js';

const STAMP = 'node_modules/.installed-from';

/** A download that hangs must give way to the next source. */
const STEP_TIMEOUT_MS = 15 * 60_000;

function succeeds(command, ...args) {
  console.error(`> ${command} ${args.join(' ')}`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync(command, args, { stdio: 'inherit', env, timeout: STEP_TIMEOUT_MS }).status === 0;
}

function giveUp(message) {
  console.error(message);
  process.exit(1);
}

/** These are the versions that the build and test tools run on. */
function checkNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major >= 24 || (major === 22 && minor >= 13) || (major === 20 && minor >= 19)) return;
  giveUp(`Jaffle needs Node 20.19+, 22.13+, or 24 or later. This is ${process.version}.`);
}

function installPackages() {
  const lockHash = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === lockHash) return;
  if (!succeeds('npm', 'ci', '--include=dev')) giveUp('The npm packages could not be installed.');
  writeFileSync(STAMP, lockHash);
}

function installDebianPackages(...names) {
  return (
    process.getuid?.() === 0 &&
    succeeds('apt-get', 'update', '-qq') &&
    succeeds('apt-get', 'install', '-y', '-qq', '--no-install-recommends', ...names)
  );
}

/** The tests ask `ps` whether a process is alive, so as not to trust the product's own answer. */
function installPs() {
  if (!spawnSync('ps').error || installDebianPackages('procps')) return;
  giveUp('The tests need the ps command.');
}

/**
 * Redis is the tests' daemon. lsof is how macOS tells who has a port, and they try that way on Linux
 * too. In the shells they press Tab.
 */
function installPrograms() {
  for (const name of ['git', 'lsof', 'redis-server', 'bash', 'zsh', 'fish']) {
    if (!spawnSync(name, ['-v']).error || installDebianPackages(name)) continue;
    giveUp(`The tests need ${name} on PATH.`);
  }
}

async function installChromium() {
  if (await findChromium()) return;
  if (succeeds('npx', 'playwright', 'install', '--no-shell', 'chromium')) return;
  if (installDebianPackages('chromium')) return;
  giveUp('The tests need Chromium or Chrome. Put one on PATH, or set CHROMIUM_PATH to it.');
}

function installFirefox() {
  if (findFirefox() || (installDebianPackages('firefox-esr') && findFirefox())) return;
  giveUp(
    'The tests need Firefox. Put it on PATH, or set FIREFOX_PATH to it.\n' +
      '  Debian: sudo apt-get install firefox-esr\n' +
      '  macOS:  brew install --cask firefox',
  );
}

/** Debian's package comes first, since on Linux the download needs libraries that it does not bring. */
async function installWebKit() {
  if (await findWebKit()) return;
  if (installDebianPackages('webkit2gtk-driver', 'xvfb') && (await findWebKit())) return;
  if (succeeds('npx', 'playwright', 'install', 'webkit') && (await findWebKit())) return;
  giveUp(
    "The tests need WebKit, which is Safari's engine.\n" +
      '  Debian:    sudo apt-get install webkit2gtk-driver xvfb\n' +
      '  Elsewhere: npx playwright install --with-deps webkit',
  );
}

async function installBrowsers() {
  await installChromium();
  installFirefox();
  await installWebKit();
}

function installPython() {
  if (findPython()) return;
  const pip = [
    `${VIRTUALENV}/bin/python3`,
    '-m',
    'pip',
    'install',
    '--quiet',
    '--retries',
    '1',
    '--timeout',
    '20',
  ];
  if (succeeds('python3', '-m', 'venv', VIRTUALENV) && succeeds(...pip, ...PIP_PACKAGES)) return;
  if (installDebianPackages(...DEBIAN_PACKAGES) && findPython()) return;
  giveUp(`The tests need Python 3.9 or later on PATH, with: ${PIP_PACKAGES.join(', ')}.`);
}

function installSsh() {
  if (findSshd() && !spawnSync('ssh', ['-V']).error) return;
  if (installDebianPackages('openssh-client', 'openssh-server')) return;
  giveUp("The tests need OpenSSH's ssh and sshd. They start a server of their own, on loopback.");
}

checkNode();
installPackages();
if (process.argv.includes('--tests')) {
  installPs();
  installPrograms();
  installPython();
  installSsh();
  await installBrowsers().catch(({ message }) => giveUp(message));
}
