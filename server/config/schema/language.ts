import { fail } from '../../../shared/hcl/diagnostic.ts';
import { block } from '../../../shared/hcl/shapes/block.ts';
import { listOf } from '../../../shared/hcl/shapes/collections.ts';
import { lazyData } from '../../../shared/hcl/shapes/data.ts';
import { boolean, text } from '../../../shared/hcl/shapes/scalars.ts';
import {
  about,
  deferred,
  strongest,
  withRange,
  type Shape,
} from '../../../shared/hcl/shapes/shape.ts';
import { parseType, type Type } from '../../../shared/hcl/types.ts';
import { COPY_FIELDS, path, sourceNames } from './attributes.ts';

const description = about(text, 'What it is for.');

const type: Shape<Type> = {
  schema: { type: 'string' },
  decode: (layers, { scope }) => parseType(strongest(layers).value, scope),
};

const validation = block(
  'a validation block',
  {
    condition: about(deferred('bool'), 'Must be true of the value.'),
    error_message: about(deferred('string'), 'What to say if it is not.'),
  },
  { condition: 'var.port > 1024', error_message: '"Use a port above 1024."' },
);

export const variable = block('a variable', {
  default: about(lazyData, 'Its value unless it is set. Without one, it must be set.'),
  type: about(type, 'What its value is converted to.'),
  description,
  validation: about(listOf(validation), 'A condition on its value.'),
  sensitive: about(boolean, 'Keeps it, and whatever is computed from it, from being shown.'),
  nullable: about(boolean, 'If false, null stands for the default.'),
});

/** The name of a function's parameter, which is bare in HCL and quoted in JSON. */
const parameter: Shape<string> = {
  schema: { type: 'string' },
  decode(layers) {
    const { value } = strongest(layers);
    if (value.kind === 'name') return value.name;
    if (value.kind === 'literal' && typeof value.value === 'string') return value.value;
    fail('A parameter is a plain name', 'Write it like: params = [a, b]', value.range);
  },
};

export const userFunction = block(
  'a function',
  {
    params: about(listOf(parameter), 'The names of its parameters.'),
    variadic_param: about(parameter, 'The name of the list of any further arguments.'),
    result: about(deferred('dynamic'), 'What it gives.'),
    description,
  },
  { result: 'a + b' },
);

export const output = block(
  'an output',
  {
    value: about(lazyData, 'What `module.NAME.OUTPUT` gives.'),
    description,
    sensitive: about(boolean, 'Keeps it from being shown.'),
  },
  { value: 'process.api.port' },
);

/** Any other attribute of a module block sets the variable of that name. */
export const MODULE_FIELDS = {
  source: about(withRange(path), 'The folder that has its jaffle.hcl.'),
  inherit_variables: about(
    boolean,
    'Lets the variables that this block does not set be set from outside.',
  ),
  depends_on: about(sourceNames, 'What all its sources wait for.'),
  ...COPY_FIELDS,
};
