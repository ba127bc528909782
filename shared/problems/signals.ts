// Recognises the lines in which watchers, such as tsc or Vite, report a rebuild or its result. They
// are how the problems of a source that keeps running get cleared.
import type { ProblemDetails } from './problem.ts';

export interface Signal {
  /**
   * - `again`: it starts over, and will report whatever is still wrong.
   * - `good`: a build or a run of tests has succeeded.
   * - `over`: a round has ended. What it did not report again has been mended.
   * - `crashed`: the program under it has failed, and it waits for a change.
   */
  kind: 'again' | 'good' | 'over' | 'crashed';
  /**
   * Whether the signal is from tsc, which often shares a source with a bundler and speaks only for
   * its own errors.
   */
  isTypeCheck?: boolean;
}

const SIGNALS: [RegExp, Signal][] = [
  [
    /File change detected\. Starting|Found 0 errors\. Watching/,
    { kind: 'again', isTypeCheck: true },
  ],
  // nodemon, node --watch, tsx, ts-node-dev, Deno, Vitest, esbuild, cargo-watch and air.
  [
    /restarting due to changes|^Restarting '|\[tsx\].* Re(?:start|runn)ing|\] [\d:]+ Restarting: |^Watcher .*Restarting|^\W*c? ?RERUN |\[watch\] build started|^\[Running '|(?:^|\] )building\.\.\.$/,
    { kind: 'again' },
  ],
  // Django, Flask, uvicorn and dotnet watch.
  [
    / changed, reloading\.$|Detected change in .*, reloading|detected (?:file )?changes? in .*Reloading|^dotnet watch .*(?:Building|Restart)/,
    { kind: 'again' },
  ],
  // Angular. It repeats the line with a tick, which may come after its errors on the other stream.
  [/^❯ Changes detected\. Rebuilding/, { kind: 'again' }],
  [/^Application bundle generation complete/, { kind: 'good' }],
  // Nest's watcher says nothing when it starts the program again, but the program does.
  [/\[NestFactory\] Starting Nest/, { kind: 'again' }],
  // Our own Tornado app, which restarts within one run.
  [/^restarting(?:$|: .* changed$)/, { kind: 'again' }],
  // Vite, webpack, Next, Rollup and svelte-check.
  [
    /\[vite\] (?:\(\w+\) )?(?:hmr update|page reload|server restarted)|[Cc]ompiled (?:successfully|with \d+ warnings?)|✓ (?:Compiled |built in )|^built in \d|^created \S+ in \d|^svelte-check found 0 errors|^No (?:issues|errors) found/,
    { kind: 'good' },
  ],
  // Nuxt.
  [/Nitro server built in |^ℹ hmr update |^✔ Vite server hmr /, { kind: 'good' }],
  // Jest and pytest. Vitest says "PASS" while another file's test still fails, so its rerun is all that counts.
  [
    /^ *Tests: +(?:\d+ skipped, )?\d+ passed|^=* ?\d+ passed(?:, \d+ (?:skipped|warnings?|deselected|xfailed))* in /,
    { kind: 'good' },
  ],
  [
    /compiled with \d+ errors?|^Ran all test suites|^svelte-check found [1-9]|^=* ?\d+ (?:failed|errors?)\b.* in \d|^ {2}\d+ passing \(/,
    { kind: 'over' },
  ],
  [/app crashed - waiting|^Failed running '/, { kind: 'crashed' }],
];

/** Few lines have any of these, and one test for them is much quicker than all the patterns. */
const CLUE =
  /[Cc]ompile|estart|erunn|RERUN|uil[dt]|eload|hmr |Found 0|change|pass(?:ed|ing)|Ran all|failed|rrors? |ash|unning|^created|No issues|NestFactory|bundle gen/;

export function signalIn(line: string): Signal | undefined {
  const text = line.slice(0, 200);
  if (text.startsWith('{') || !CLUE.test(text)) return undefined;
  return SIGNALS.find(([pattern]) => pattern.test(text))?.[1];
}

/** Whether a problem is tsc's own. A type error that a bundler reports goes with that bundler's builds. */
export const isFromTsc = ({ lines }: Pick<ProblemDetails, 'lines'>): boolean =>
  /error TS\d+: /.test(lines[0] ?? '');
