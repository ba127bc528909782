import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { foldersAbove } from '../config/inputs/folders-above.ts';

const NOT_EXECUTABLE = 126;
const NOT_FOUND = 127;

/** What bash has and `sh` may lack, in the place of a command. */
const BASH_ONLY = /(?:^|[;&|(\n]|\b(?:then|do|if) )\s*(source|\[\[|pushd|popd|declare|shopt|nvm) /;

/** What to do about an exit code by which a shell says that it could not run a command. Viewers read it. */
export function shellHint(
  code: number,
  launch?: { command: string | string[]; cwd?: string },
): string {
  if (code === NOT_EXECUTABLE) return ': a command is not executable. Run chmod +x on it';
  if (code !== NOT_FOUND) return '';
  const { command, cwd } = launch ?? {};
  const word = typeof command === 'string' ? BASH_ONLY.exec(command)?.[1] : undefined;
  if (word === 'source') return ': sh has no "source". Write ". ./file" in its place';
  if (word === 'nvm') return ': nvm is no program. Run "nvm use" before you start Jaffle';
  if (word) return `: sh has no "${word}". Run the command with bash -c`;
  if (cwd && [cwd, ...foldersAbove(cwd)].some((folder) => existsSync(join(folder, '.pnp.cjs'))))
    return ": a command was not found. With Plug'n'Play, put \"yarn\" before a package's command";
  if (cwd && existsSync(join(cwd, 'package.json')) && !existsSync(join(cwd, 'node_modules')))
    return ': a command was not found, and there is no node_modules. Run "npm install", or correct "command" or PATH';
  return ': a command was not found. Install it, or correct "command" or PATH';
}
