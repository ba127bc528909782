import { fail, suggest } from '../diagnostic.ts';
import { COLOR_NAMES } from './color-names.ts';
import { defineFunction, text } from './definition.ts';

/** Each colour's distance from the code for black. */
const OFFSETS = new Map(COLOR_NAMES.map((name, index) => [name, index < 8 ? index : index + 52]));

function sequence(black: number, color: string): string {
  const offset =
    OFFSETS.get(color) ?? fail(`There is no colour "${color}"`, suggest(color, OFFSETS.keys()));
  return `\x1b[${black + offset}m`;
}

export const COLOR_FUNCTIONS = [
  defineFunction({
    names: ['fg'],
    description: 'Sets the colour of the text that follows.',
    parameters: [text('color')],
    run: (color) => sequence(30, color),
  }),
  defineFunction({
    names: ['bg'],
    description: 'Sets the background of the text that follows.',
    parameters: [text('color')],
    run: (color) => sequence(40, color),
  }),
  defineFunction({
    names: ['reset'],
    description: 'Ends the colours that were set.',
    parameters: [],
    run: () => '\x1b[0m',
  }),
];
