// Compilers and checkers that print `path:line: error: message` or close to it, and the excerpt under it.
import { notice, preamble, type Block, type Format } from '../format.ts';

const PLACE = /^ {0,2}(?:[\w./~@[-][^\s:(]*)(?::\d+(?::\d+)?:?|\(\d+(?:,\d+)*\):) (?:- )?/.source;

const diagnostic = (word: string): RegExp => new RegExp(`${PLACE}(?:${word})(?: [A-Z]+\\d+)?: `);

/** GCC says which function or header it is in before it says what is wrong there. */
function context(): Block {
  let isOver = false;
  return ({ text, head }) => {
    if (isOver) return 'done';
    isOver = head?.level !== undefined;
    if (isOver) return head?.kind === 'notice' ? 'in' : 'done';
    return head?.needsMore || /^(?: +from |\S+: +(?:recursively )?required )/.test(text)
      ? 'in'
      : 'done';
  };
}

/** tsc --pretty puts a blank line, and then the source, under its message. */
function prettyExcerpt(): Block {
  return ({ text, indent, head }) =>
    indent < 0 || (!head && /^(?: |\d+ )/.test(text)) ? 'in' : 'done';
}

export const compilers: Format = {
  openings: [
    notice('error', new RegExp(`${PLACE}error TS\\d+: `), { block: prettyExcerpt }),
    notice('error', diagnostic('(?:fatal |runtime )?error|ERROR')),
    notice('warning', diagnostic('warning')),
    // flake8 and Ruff. Only syntax errors and undefined names stop a program.
    notice('error', /^[^\s:]+\.py:\d+:\d+: (?:E9|F[678]|SyntaxError)/),
    notice('warning', /^[^\s:]+\.py:\d+:\d+: [A-Z]{1,3}\d{3,4}\b/),
    preamble(
      /^(?:[^\s:]+: (?:In (?:\w+ ){1,3}|At (?:top level|global scope))|In file included from )/,
      context,
    ),
    preamble(/^\S*\bld: \S+: in function /, context),
    notice('error', /^(?:\S*\bld: )?\S+: (?:undefined reference to|multiple definition of) /),
    notice('error', /^g?make(?:\[\d+\])?: \*\*\* /),
    notice('error', /^==\d+== ?ERROR: /, {
      block:
        () =>
        ({ text }) =>
          /^==\d+==ABORTING/.test(text) ? 'last' : text.startsWith('SUMMARY: ') ? 'last' : 'in',
    }),
  ],
  frames: [
    /^ +#\d+ 0x[\da-f]+ (?:in (?<name>.*) (?<file>[^\s:]+):(?<line>\d+)(?::(?<column>\d+))?$)?/,
  ],
  continuations: [
    /^(?:[^\s:]+:\d+(?::\d+)?: note: |compilation terminated\.)/,
    // A line of source that starts in the first column, and the marks under it.
    /^(?:#include |(?:import|export|const|let|public|int|void|package|using) .*[;{]$|[\^~]+$)/,
    // Numbered lines of source, as Rust, Babel, Next and Rollup print them.
    /^[> ]*\d+ *(?:[|│]|: )/,
  ],
};
