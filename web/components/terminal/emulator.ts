import { FitAddon } from '@xterm/addon-fit';
import { Terminal, type ITheme } from '@xterm/xterm';
import '@xterm/xterm/css/xterm.css';
import type { Client } from '../../../shared/feed/client.ts';
import { Typist } from '../../../shared/feed/typist.ts';
import { COLOR_NAMES } from '../../../shared/hcl/functions/color-names.ts';

/**
 * xterm.js writes style sheets and style attributes, both of which the page's policy refuses, and it
 * has no option for either. Until `signal`, new sheets get the page's nonce, and style attributes
 * are set in the way that is allowed.
 */
function keepToPolicy(signal: AbortSignal): void {
  const nonce = document.querySelector<HTMLMetaElement>('meta[name=style-nonce]')?.content ?? '';
  const value = (tag: string): HTMLElement => {
    const element: HTMLElement = Document.prototype.createElement.call(document, tag);
    if (tag === 'style') element.nonce = nonce;
    element.setAttribute = (name, text) => {
      if (name === 'style') element.style.cssText = text;
      else Element.prototype.setAttribute.call(element, name, text);
    };
    return element;
  };
  Object.defineProperty(document, 'createElement', { value, configurable: true });
  signal.addEventListener('abort', () => Reflect.deleteProperty(document, 'createElement'));
}

function themeOf(element: HTMLElement): ITheme {
  const resolve = (variable: string): string => {
    element.style.color = `var(${variable})`;
    return getComputedStyle(element).color;
  };
  const palette = COLOR_NAMES.map((name, index) => [
    name.replace(/_(.)/, (_, first) => first.toUpperCase()),
    resolve(`--ansi-${index}`),
  ]);
  const [background, foreground] = [resolve('--color-page'), resolve('--color-ink')];
  return {
    ...Object.fromEntries(palette),
    background,
    foreground,
    cursor: foreground,
    selectionBackground: '#8888ff55',
  };
}

/** Shows a process's terminal in an element, until `signal` or the process's end. */
export async function runEmulator(
  element: HTMLElement,
  client: Client,
  name: string,
  isTty: boolean,
  signal: AbortSignal,
): Promise<void> {
  if (signal.aborted) return;
  keepToPolicy(signal);
  const terminal = new Terminal({
    fontFamily: getComputedStyle(element).fontFamily,
    fontSize: 12,
    lineHeight: 1.25,
    theme: themeOf(element),
    convertEol: !isTty,
    minimumContrastRatio: 4.5,
  });
  const fit = new FitAddon();
  terminal.loadAddon(fit);
  terminal.open(element);
  const observer = new ResizeObserver(() => {
    fit.fit();
    client.resize(name, terminal.cols, terminal.rows).catch(() => undefined);
  });
  observer.observe(element);
  signal.addEventListener('abort', () => {
    observer.disconnect();
    terminal.dispose();
  });

  const typist = new Typist(client, name);
  terminal.onData(
    isTty
      ? (keys) => void typist.type(keys)
      : lineEditor(terminal, (line) => void typist.type(line)),
  );
  // Tab belongs to the process, so the keyboard needs another way out.
  terminal.attachCustomKeyEventHandler(({ ctrlKey, key }) => !(ctrlKey && key === ']'));
  terminal.focus();

  for await (const bytes of await client.terminal(name, signal)) {
    await new Promise<void>((resolve) => terminal.write(bytes, resolve));
  }
}

/** A process on pipes has no terminal to echo and edit its lines. */
function lineEditor(terminal: Terminal, send: (line: string) => void): (keys: string) => void {
  let line: string[] = [];
  return (keys) => {
    for (const key of keys.startsWith('\x1b') ? '' : keys) {
      if (key === '\r') {
        terminal.write('\n');
        send(`${line.join('')}\n`);
        line = [];
      } else if (key === '\x7f') {
        if (line.pop()) terminal.write('\b \b');
      } else if (key >= ' ') {
        line.push(key);
        terminal.write(key);
      }
    }
  };
}
