import { parse } from 'node:path';
import type { PlainProcess } from './procfile.ts';

/** Words that say how a command runs, and not what it is. */
const LAUNCHERS =
  /^(?:npm|npx|pnpm|yarn|bun|deno|node|tsx|python[\d.]*|uv|poetry|ruby|bundle|sh|bash|make|run|exec|env|\w+=.*)$/;

/** `wanted`, or with a number after it if that is taken. */
export function freeName(wanted: string, taken: string[]): string {
  let name = wanted;
  for (let number = 2; taken.includes(name); number++) name = `${wanted}-${number}`;
  return name;
}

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
