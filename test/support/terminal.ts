import xterm from '@xterm/headless';
import { spawn } from 'node-pty';
import { onTestFinished } from 'vitest';
import { BIN, until, type Sandbox } from './sandbox.ts';

interface Options {
  cols?: number;
  rows?: number;
  env?: Record<string, string>;
}

/** Runs a program on a pseudo-terminal, with an emulator to show what a person would see. */
function emulate(sandbox: Sandbox, [program, ...args]: string[], options: Options) {
  const { cols = 80, rows = 24, env } = options;
  const emulator = new xterm.Terminal({ cols, rows, scrollback: 200_000, allowProposedApi: true });
  const pty = spawn(program!, args, {
    cols,
    rows,
    cwd: sandbox.directory,
    env: sandbox.environment({ CI: '', EDITOR: '', VISUAL: '', TERM_PROGRAM: '', ...env }),
  });
  let written = '';
  pty.onData((data) => {
    written += data;
    emulator.write(data);
  });
  const settled = () => new Promise<void>((resolve) => emulator.write('', resolve));
  const ended = new Promise<number>((resolve) =>
    pty.onExit(({ exitCode }) => void settled().then(() => resolve(exitCode))),
  );
  onTestFinished(() => pty.kill(program === 'bash' ? 'SIGHUP' : 'SIGTERM'));

  const rowsFrom = (first: number) => {
    const { active } = emulator.buffer;
    return Array.from({ length: active.length - first }, (_, row) => active.getLine(first + row)!);
  };
  const screen = () =>
    rowsFrom(0)
      .map((row) => row.translateToString(true))
      .join('\n');
  /** The rows from the cursor's on, which is where the status line and the dialogs are. */
  const footer = () => {
    const { baseY, cursorY } = emulator.buffer.active;
    return rowsFrom(baseY + cursorY)
      .map((row) => row.translateToString(true))
      .join('\n')
      .trim();
  };
  const waitFor = (text: string, read: () => string) =>
    until(text, () => read().includes(text)).catch((error) => {
      throw new Error(`${error.message}, in:\n${screen().slice(-3000)}`);
    });
  return {
    pid: pty.pid,
    ended,
    emulator,
    screen,
    footer,
    /** All that was printed, with the rows that the terminal has wrapped joined again. */
    lines: () =>
      rowsFrom(0)
        .map((row) => (row.isWrapped ? '' : '\n') + row.translateToString(true))
        .join('')
        .trim()
        .split('\n'),
    /** The same with its escape codes. */
    written: () => written,
    type: (keys: string) => pty.write(keys),
    shows: (text: string) => waitFor(text, screen),
    /** For a flood, in which reading the whole screen again and again would starve the emulator. */
    receives: (text: string) => waitFor(text, () => written).then(settled),
    showsInFooter: (text: string) => waitFor(text, footer),
    resize(columns: number, height: number) {
      // The emulator takes what has come so far at its old size.
      emulator.write('', () => emulator.resize(columns, height));
      pty.resize(columns, height);
    },
  };
}

export const onTerminal = (sandbox: Sandbox, args: string[], options: Options = {}) =>
  emulate(sandbox, [process.execPath, BIN, ...args], options);

/** An interactive shell with job control, in which `"$NODE" "$JAFFLE"` is the command. */
export const inShell = (sandbox: Sandbox, options: Options = {}) =>
  emulate(sandbox, ['bash', '--norc', '--noprofile', '--noediting', '-i'], {
    ...options,
    env: { PS1: '$ ', HISTFILE: '', NODE: process.execPath, JAFFLE: BIN, ...options.env },
  });
