// Package managers, bundlers, development servers and linters.
import { messageBeforeFrames, paragraph, whileMatching } from '../blocks.ts';
import { entry, notice, preamble, type Block, type Format } from '../format.ts';

/** Next names the file on a line of its own, and then says what is wrong with it. */
function nextBuildError(): Block {
  const message = messageBeforeFrames();
  let blanks = 0;
  return (line) => {
    blanks = line.indent < 0 ? blanks + 1 : 0;
    if (blanks > 1 || line.head?.kind === 'data') return 'done';
    return line.head?.needsMore || line.head?.level === 'error' ? 'in' : message(line);
  };
}

/**
 * A plugin's message may go on with a link, or after a blank line with a path and source lines.
 * Vite's own details follow it, and are indented.
 */
function viteError(): Block {
  let part: 'start' | 'message' | 'details' = 'start';
  return ({ text, indent, head }) => {
    if (indent < 0) return undefined;
    // esbuild's errors stand under a line that counts them.
    if (part === 'start' && /^\S+:\d+:\d+: ERROR: /.test(text)) return 'in';
    if (head?.level) return 'done';
    if (text.startsWith('  Plugin: ')) part = 'details';
    else if (part === 'start' && /^(?:https?:\/)?\/\S+\s*$/.test(text)) part = 'message';
    return part === 'message' || (part === 'details' && indent > 0) ? 'in' : 'done';
  };
}

/** Nuxt draws a request's error with its source and frames, and then prints its cause as an object. */
const nuxtError =
  (): Block =>
  ({ text, indent, head }) => {
    if (text === '}') return 'last';
    const isOwn = /^(?:ℹ \w*Error: |\[CAUSE\]$|\w+ \{$)/.test(text);
    return isOwn || (indent !== 0 && head?.kind !== 'entry') ? 'in' : 'done';
  };

/** svelte-check names the place first too, and gives the level on the next line. */
function levelOnNextLine(): Block {
  let isFirst = true;
  return ({ text, indent, head }) => {
    if (!isFirst) return indent < 0 || head ? 'done' : 'in';
    isFirst = false;
    if (/^(?:Error|Type error|Module not found):/.test(text)) return 'error';
    return text.startsWith('Warn:') ? 'warning' : 'done';
  };
}

const picture =
  (): Block =>
  ({ text, indent, head }) =>
    indent > 0 && (!head || /^ +\d+ \|/.test(text)) ? 'in' : 'done';

export const javascriptTools: Format = {
  openings: [
    notice('error', /^npm (?:error|ERR!)/, { block: whileMatching(/^npm (?:error|ERR!)/) }),
    notice('warning', /^npm (?:warn|WARN) /),
    notice('info', /^(?:npm (?:notice|info|http)\b|(?:info|success) [A-Z]|ℹ )/),
    notice('warning', /^warning \S+: /),
    notice('error', /^(?:\s?\[?(?:ELIFECYCLE|ERR_PNPM_\w+)\b|error (?:Command |Couldn't ))/),
    notice('error', /^app crashed - waiting/),

    // webpack's dev server writes all of these to standard error.
    entry('info', /^<[is]> \[/),
    entry('warning', /^<w> \[/),
    entry('error', /^<e> \[/),
    entry('error', /^(?: ERROR {2}|\[error\] )?\[request error\] /, { block: nuxtError }),

    // Vite, with the browser's errors that it forwards.
    entry(
      'error',
      /^(?:(?:Internal server|Pre-transform) error|Error when evaluating SSR module)\b/,
      { block: viteError },
    ),
    entry('error', /^(?:http|ws) proxy error\b/),
    entry(
      'error',
      /^(?:\S+ (?:[AP]M )?)?(?:\[vite\] (?:\(\w+\) )?)?\[(?:Unhandled (?:error|rejection)|console\.error)\]/,
    ),
    notice('warning', /^(?:\S+ (?:[AP]M )?)?(?:\[vite\] (?:\(\w+\) )?)?\[console\.warn\]/),
    notice('error', /^error (?:during build|when starting dev server):/, { block: nextBuildError }),
    notice('error', /^\[!\] /, { block: messageBeforeFrames }),
    notice('error', /^(?:[✗x] Build failed|Failed to compile|Build failed with \d)/),
    notice('warning', /^\(!\) /, { block: paragraph }),

    // esbuild and webpack.
    notice('error', /^[✘X] \[ERROR\] /),
    notice('warning', /^▲ \[WARNING\] /),
    notice('error', /^ERROR in /, { block: whileMatching(/^(?!ERROR in |WARNING in ).*\S/) }),
    notice('warning', /^WARNING in /, { block: paragraph }),
    notice('error', /^webpack .*compiled with \d+ errors?/),

    // Next.
    entry('error', /^ ?⨯ +\.{0,2}\/\S+$/, { block: nextBuildError }),
    entry('error', /^ ?⨯ /),
    notice('warning', /^ ?⚠ /),
    preamble(/^\.{0,2}\/\S+\.(?:[jt]sx?|svelte|vue|astro):\d+:\d+$/, levelOnNextLine),

    // ESLint, and the pictures of source that oxlint, Biome and SWC draw.
    notice('error', /^ +\d+:\d+ +error {2}/),
    notice('warning', /^ +\d+:\d+ +warning {2}/),
    notice('error', /^ {2}[×x] [\w-]+\([\w/-]+\): /, { block: picture }),
    notice('warning', /^ {2}[⚠!] [\w-]+\([\w/-]+\): /, { block: picture }),
    preamble(
      /^\S+ (?:lint\/\S+|parse|format|assist\/\S+) .*━{3}/,
      () =>
        ({ text, indent, head }) => {
          if (indent === 0 || head?.kind === 'exception' || head?.needsMore) return 'done';
          return /^ {2}[×✖] /.test(text) ? 'error' : /^ {2}[!⚠] /.test(text) ? 'warning' : 'in';
        },
    ),

    // signale, and the debug package on a terminal.
    entry('error', /^(?:› )?✖ {1,2}error {2}/),
    entry('critical', /^(?:› )?✖ {1,2}fatal {2}/),
    notice('debug', /^ {2}[a-z][\w:*-]* .* \+\d+(?:ms|s|m)$/),
  ],
  continuations: [
    /^(?:file: \/|Import trace for|Module not found: |https:\/\/nextjs\.org\/docs\/messages)/,
  ],
};
