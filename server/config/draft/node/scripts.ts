// What the scripts of a package.json are for, going by their names and their text.
import type { DraftSource } from '../kind.ts';
import type { Package } from './package.ts';

const JOB_SCRIPT = /^(?:test|build|lint|typecheck|check|migrate|seed)$/;

/** Scripts that keep running, the likeliest first. */
const PROCESS_SCRIPTS = [
  /^dev$/,
  /^dev[:-]|[:-]dev$/,
  /^start$/,
  /^serve$|^server$/,
  /^watch\b|[:-]watch$/,
  /^(?:api|backend|frontend|worker|storybook)$/,
];

/**
 * Dev servers that listen on `$PORT`, or else on 3000. Vite and Astro are not listed, since they
 * find a free port by themselves.
 */
const ON_PORT_3000 =
  /\b(?:next(?: dev| start|\s*$| -)|nux[ti] dev|react-scripts start|nest start)/m;

/** Vitest runs once and exits, unless it has a terminal or is told to watch. */
const WATCHES_ON_A_TERMINAL = /\bvitest\b(?! run)(?!.*(?:watch|--run|dev))/;

const WATCH_FLAG = /\s--watch(?:All)?(?:=true)?(?:\s|$)|\btsc\b.* -w\b/;

const rankOf = (name: string): number => PROCESS_SCRIPTS.findIndex((each) => each.test(name));

export const isProcessScript = (name: string): boolean => rankOf(name) >= 0;
export const isJobScript = (name: string): boolean => JOB_SCRIPT.test(name);

/** The scripts that a package manager runs by itself, when it installs or publishes. */
const LIFECYCLE_SCRIPT =
  /^(?:prepare|prepublishOnly|(?:pre|post)(?:install|uninstall|pack|publish|prepare|version))$/;

/** The scripts that a person runs by name. These names need no quotes in a shell. */
export function scriptNames({ scripts }: Package): string[] {
  const isHook = (name: string): boolean =>
    LIFECYCLE_SCRIPT.test(name) ||
    (/^(?:pre|post)/.test(name) && scripts.has(name.replace(/^(?:pre|post)/, '')));
  return [...scripts.keys()].filter((name) => /^\w[\w:.-]{0,63}$/.test(name) && !isHook(name));
}

/** Whether a script has a flag that keeps it running, whatever its name suggests. */
export const watches = (owner: Package, name: string): boolean =>
  WATCH_FLAG.test(fullText(owner, name));

/** Of the scripts that keep running, those of the likeliest kind. */
export function likeliest(names: string[]): string[] {
  const processes = names.filter(isProcessScript);
  const best = Math.min(...processes.map(rankOf));
  return processes.filter((name) => rankOf(name) === best);
}

/** The text of a script, with that of its hook and of the other scripts that it runs, a line each. */
function fullText({ scripts }: Package, name: string): string {
  const reached = new Set([name]);
  for (const each of reached) {
    if (scripts.has(`pre${each}`)) reached.add(`pre${each}`);
    const text = scripts.get(each) ?? '';
    if (!/\b(?:npm|pnpm|yarn|bun|run-[ps])\b/.test(text)) continue;
    // concurrently writes `npm:name`, and both it and npm-run-all take `dev:*`.
    for (const word of text.replace(/\b(?:npm|pnpm|yarn|bun):/g, '').split(/[^\w:.*-]+/))
      for (const other of scripts.keys())
        if (other === word || (/.\*$/.test(word) && other.startsWith(word.replace(/\*+$/, ''))))
          reached.add(other);
  }
  return [...reached].map((each) => scripts.get(each)).join('\n');
}

export function scriptSource(
  type: DraftSource['type'],
  owner: Package,
  manager: string,
  name: string,
): DraftSource {
  const script = fullText(owner, name);
  return {
    type,
    name,
    command: `${manager} run ${name}`,
    script,
    cwd: owner.folder.path,
    ...(type === 'process' && portsOf(owner, script)),
    ...(type === 'process' && WATCHES_ON_A_TERMINAL.test(script) && { tty: true }),
  };
}

function portsOf({ folder }: Package, script: string): Partial<DraftSource> {
  const named = [...script.matchAll(/(?:\s--port[= ]|\s-p |\bPORT=)(\d{4,5})(?![\d:])/g)];
  if (named.length > 0) return { fixedPorts: named.map(([, port]) => Number(port)) };
  // A server of the project's own usually has a line like `process.env.PORT || 3000`.
  const entry = /[\w./-]+\.[cm]?[jt]s\b/.exec(script)?.[0];
  const fallback = ON_PORT_3000.test(script)
    ? '3000'
    : entry && /\benv\.PORT\)?\s*(?:\|\||\?\?)\s*['"]?(\d+)/.exec(folder.peek(entry))?.[1];
  return fallback ? { defaultPort: folder.site.sharedPort ?? Number(fallback) } : {};
}
