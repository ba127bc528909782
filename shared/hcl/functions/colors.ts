import { fail, suggest } from '../diagnostic.ts';
import { COLOR_NAMES } from './color-names.ts';
import { define, rest, text } from './definition.ts';

/** Each colour's distance from the code for black. */
const OFFSETS = new Map(COLOR_NAMES.map((name, index) => [name, index < 8 ? index : index + 52]));

function sequence(black: number, color: string): string {
  const offset =
    OFFSETS.get(color) ?? fail(`There is no colour "${color}"`, suggest(color, OFFSETS.keys()));
  return `\x1b[${black + offset}m`;
}

const EFFECTS = [
  'reset',
  'bold',
  'faint',
  'italic',
  'underline',
  'blinkslow',
  'blinkrapid',
  'reversevideo',
  'concealed',
  'crossedout',
];

/** Stein's names: `red`, `FgHiRed`, `BgBlack`, `Bold`. */
function attributeSequence(attribute: string): string {
  const name = attribute.toLowerCase();
  if (EFFECTS.includes(name)) return `\x1b[${EFFECTS.indexOf(name)}m`;
  const color = name.replace(/^[fb]g_?/, '').replace(/^hi_?/, 'bright_');
  return sequence(name.startsWith('bg') ? 40 : 30, color);
}

export const COLOR_FUNCTIONS = [
  define(
    'color',
    'Text in colours and effects, such as `"red"`, `"BgBlack"` and `"Bold"`.',
    [text('string'), rest(text('attributes'))],
    (value, attributes) => `${attributes.map(attributeSequence).join('')}${value}\x1b[0m`,
  ),
  define('fg', 'Sets the colour of the text that follows.', [text('color')], (color) =>
    sequence(30, color),
  ),
  define('bg', 'Sets the background of the text that follows.', [text('color')], (color) =>
    sequence(40, color),
  ),
  define('reset', 'Ends the colours that were set.', [], () => '\x1b[0m'),
];
