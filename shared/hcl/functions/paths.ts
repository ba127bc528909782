import { define, text } from './definition.ts';
import { strip } from './strings.ts';

const path = text('path');

/** Normalises a path by removing `.`, doubled slashes, and each `..` that can be resolved. */
function clean(written: string): string {
  const root = written.startsWith('/') ? '/' : '';
  const steps: string[] = [];
  for (const step of written.split('/')) {
    if (step !== '..') {
      if (step !== '' && step !== '.') steps.push(step);
    } else if (steps.length > 0 && steps.at(-1) !== '..') steps.pop();
    else if (!root) steps.push(step);
  }
  return root + steps.join('/') || '.';
}

/** These work on the text alone, and look at no disk. */
export const PATH_FUNCTIONS = [
  define('basename', 'The last part of a path.', [path], (value) => {
    const trimmed = strip(value, '/', 'end');
    return trimmed.slice(trimmed.lastIndexOf('/') + 1) || (value ? '/' : '.');
  }),
  define('dirname', 'A path without its last part.', [path], (value) =>
    clean(value.slice(0, value.lastIndexOf('/') + 1)),
  ),
  define('ext', "A file's extension, with its dot.", [path], (value) => {
    const dot = value.lastIndexOf('.');
    return dot > value.lastIndexOf('/') ? value.slice(dot) : '';
  }),
  define('pathshorten', 'Cuts each folder to its first letter.', [path], (value) =>
    value
      .split('/')
      .map((step, index, steps) => (index < steps.length - 1 ? /^\.?[^]?/u.exec(step)?.[0] : step))
      .join('/'),
  ),
];
