import { fail, suggest } from '../diagnostic.ts';
import { defineFunction, text } from './definition.ts';

const BASIC = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];

/** Each colour's distance from the code for black. */
const OFFSETS = new Map([
  ...BASIC.map((name, index) => [name, index] as const),
  ...BASIC.map((name, index) => [`bright_${name}`, index + 60] as const),
]);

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
