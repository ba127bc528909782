import { chmodSync } from 'node:fs';
import xterm from '@xterm/headless';
import { spawn } from 'node-pty';
import { onTestFinished } from 'vitest';
import { BIN, until, type Sandbox } from './sandbox.ts';

/** How each shell starts without the user's own settings, and takes up completion as the docs say. */
const SHELLS = {
  bash: { args: ['--norc', '--noprofile'], setUp: 'eval "$(jaffle completion bash)"' },
  zsh: { args: ['-f'], setUp: 'eval "$(jaffle completion zsh)"' },
  fish: { args: ['--private'], setUp: 'jaffle completion fish | source' },
};

export const SHELL_NAMES = Object.keys(SHELLS) as (keyof typeof SHELLS)[];

/**
 * A real shell on a pseudo-terminal. The `jaffle` on its PATH is the built command for completing.
 * Any other call only notes its arguments, which shows what the shell has made of the line.
 */
export async function openShell(
  sandbox: Sandbox,
  name: keyof typeof SHELLS,
  setUp = SHELLS[name].setUp,
) {
  const home = sandbox.path('.home');
  sandbox.write({
    '.home/bin/jaffle': `#!/bin/sh
      case $1 in completion | __complete) exec "${process.execPath}" "${BIN}" "$@" ;; esac
      (printf '%s\\t' "$@"; echo) >> "${home}/calls"`,
    // Without this folder, fish starts to read all the manual pages in the background.
    '.home/data/fish/generated_completions/.keep': '',
  });
  chmodSync(`${home}/bin/jaffle`, 0o755);

  const size = { cols: 120, rows: 50 };
  const emulator = new xterm.Terminal({ ...size, allowProposedApi: true });
  const pty = spawn(name, SHELLS[name].args, {
    ...size,
    name: 'xterm-256color',
    cwd: sandbox.directory,
    env: sandbox.environment({
      HOME: home,
      ZDOTDIR: home,
      XDG_CONFIG_HOME: `${home}/config`,
      XDG_DATA_HOME: `${home}/data`,
      XDG_CACHE_HOME: `${home}/cache`,
      HISTFILE: '',
      PATH: `${home}/bin:${process.env.PATH}`,
    }),
  });
  pty.onData((data) => emulator.write(data));
  // Newer releases of fish ask the terminal questions, and wait for the answers.
  emulator.onData((data) => pty.write(data));
  onTestFinished(() => pty.kill('SIGKILL'));

  const screen = () => {
    const { active } = emulator.buffer;
    const rows = Array.from({ length: active.length }, (_, row) => active.getLine(row)!);
    return rows
      .map((row) => row.translateToString(true))
      .join('\n')
      .trimEnd();
  };
  const waitFor = <T>(what: string, check: () => T) =>
    until(what, check).catch((error) => {
      throw new Error(`${error.message}, in:\n${screen()}`);
    });
  // Keys that arrive before the line editor reads them would be echoed, and not edited.
  const isAtPrompt = () => screen().endsWith('ready>');

  const prompt = name === 'fish' ? "function fish_prompt; echo 'ready> '; end" : "PS1='ready> '";
  pty.write(`${setUp}; ${prompt}\r`);
  await waitFor('the prompt', isAtPrompt);

  return {
    screen,
    type: (keys: string) => pty.write(keys),
    shows: (text: RegExp) => waitFor(String(text), () => text.test(screen())),
    /** Types the keys and Enter, and gives the arguments that `jaffle` was run with. */
    async enter(keys: string) {
      const before = sandbox.linesOf('.home/calls').length;
      pty.write(`${keys}\r`);
      await waitFor(keys, () => sandbox.linesOf('.home/calls').length > before && isAtPrompt());
      return sandbox.linesOf('.home/calls')[before].split('\t').slice(0, -1);
    },
  };
}
