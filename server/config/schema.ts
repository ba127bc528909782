import { fail } from '../../shared/hcl/diagnostic.ts';
import { filter, logger } from './rules.ts';
import { block, type Block } from './shapes/block.ts';
import { labelled, mapOf, type Named } from './shapes/collections.ts';
import { boolean, command, size, systemText } from './shapes/scalars.ts';
import type { Shape } from './shapes/shape.ts';

/** A source's name is part of a file name, a URL and every line of the log. */
const SOURCE_NAME = /^[\p{L}\p{N}_@][\p{L}\p{N}\p{M}_@.:+/ -]{0,63}$/u;

function sources<T>(type: string, body: Shape<T>): Shape<Named<T>> {
  return labelled(type, {
    decode(layers, context) {
      const { key } = layers[0];
      if (key.kind !== 'literal' || !SOURCE_NAME.test(String(key.value))) {
        fail(
          `This cannot be the name of a ${type}`,
          'Use up to 64 letters, digits, - _ . and :',
          key.range,
        );
      }
      return body.decode(layers, context);
    },
  });
}

const process = block(
  'a process',
  { command, cwd: systemText, env: mapOf(systemText), tty: boolean, disabled: boolean, logger },
  { command: '"npm run dev"' },
);

/** Every block of a config but `variable`, which has to be read before the others can be. */
export const CONFIG_FIELDS = {
  process: sources('process', process),
  logger,
  filter: labelled('filter', filter),
  history: block('history', { max_size: size }),
};

/** A config as it was written, merged and evaluated. */
export type Config = Block<typeof CONFIG_FIELDS>;
