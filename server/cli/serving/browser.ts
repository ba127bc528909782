import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { programsNamed } from '../../process/programs.ts';
import { warn } from '../../terminal/output.ts';

/**
 * How long to wait for the opener to exit. One that is still running by then has become the
 * browser.
 */
const OPENER_MS = 1500;

/** Opens a link in the user's browser. If that fails, it warns and returns false. */
export async function openInBrowser(link: string): Promise<boolean> {
  const { BROWSER, PATH = '' } = process.env;
  const openers = process.platform === 'darwin' ? ['open'] : ['wslview', 'xdg-open'];
  const opener = [...(BROWSER ? [BROWSER] : []), ...openers].find(
    (name) => programsNamed(name, '.', PATH).length > 0,
  );
  const opened =
    opener !== undefined &&
    (await new Promise<boolean>((resolve) => {
      const child = spawn(opener, [link], { detached: true, stdio: 'ignore' });
      child.once('exit', (code) => resolve(code === 0)).once('error', () => resolve(false));
      void sleep(OPENER_MS, true).then(resolve);
    }));
  if (!opened) warn('No browser could be opened. Open the link by hand, or set BROWSER to one.');
  return opened;
}
