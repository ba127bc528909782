import xterm from '@xterm/headless';
import { spawn } from 'node-pty';
import { onTestFinished } from 'vitest';
import { BIN, until, type Sandbox } from './sandbox.ts';

/** Runs the command on a pseudo-terminal, with an emulator to show what a person would see. */
export function onTerminal(sandbox: Sandbox, args: string[]) {
  const size = { cols: 80, rows: 24 };
  const emulator = new xterm.Terminal({ ...size, allowProposedApi: true });
  const pty = spawn(process.execPath, [BIN, ...args], {
    ...size,
    cwd: sandbox.directory,
    env: sandbox.environment(),
  });
  pty.onData((data) => emulator.write(data));
  const ended = new Promise<number>((resolve) => pty.onExit(({ exitCode }) => resolve(exitCode)));
  onTestFinished(() => pty.kill('SIGTERM'));

  const screen = () => {
    const { active } = emulator.buffer;
    return Array.from({ length: active.length }, (_, row) =>
      active.getLine(row)!.translateToString(true),
    ).join('\n');
  };
  return {
    ended,
    screen,
    type: (keys: string) => pty.write(keys),
    shows: (text: string) => until(text, () => screen().includes(text)),
  };
}
