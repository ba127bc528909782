import { parse } from 'node:path';
import { freeName } from '../../../shared/wording/free-name.ts';
import type { PlainProcess } from './procfile.ts';

/** Words that say how a command runs, and not what it is. */
const LAUNCHERS =
  /^(?:npm|npx|pnpm|yarn|bun|deno|node|tsx|python[\d.]*|uv|poetry|ruby|bundle|sh|bash|make|run|exec|env|\w+=.*)$/;

/** Names the commands of `-c`: "npm run dev" is `dev`, and "node src/api.js" is `api`. */
export function nameCommands(commands: string[]): PlainProcess[] {
  const names: string[] = [];
  return commands.map((command) => {
    const words = command
      .replace(/^\s*cd\s+\S+\s*&&/, '')
      .trim()
      .split(/\s+/);
    const telling = words.find((word) => !LAUNCHERS.test(word) && word !== '-m');
    const candidates = [telling, words[0]].map((word = '') => parse(word).name);
    const name = freeName(
      candidates.find((word) => /^\w[\w:-]{0,23}$/.test(word)) ?? 'command',
      names,
    );
    names.push(name);
    return { name, command };
  });
}
