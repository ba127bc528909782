import { suggest } from '../../../shared/hcl/diagnostic.ts';
import type { TypeName } from '../../../shared/hcl/shapes/shape.ts';
import {
  describeConfig,
  providerSchemas,
  type BlockDescription,
} from '../../config/schema/describe.ts';
import { writeOut } from '../../terminal/output.ts';
import { UserError } from '../../user-error.ts';

const NAME_WIDTH = 36;

const typeText = (type: TypeName): string =>
  typeof type === 'string' ? type.replace('dynamic', 'any') : `${type[0]}(${typeText(type[1])})`;

function outline({ attributes, block_types: blocks }: BlockDescription, indent = ''): string[] {
  const row = (head: string, description: string): string =>
    `${(indent + head).padEnd(NAME_WIDTH)}  ${description}`;
  return [
    ...Object.entries(attributes).map(([name, { type, description, required }]) =>
      row(`${name} = ${typeText(type)}`, description + (required ? ' Required.' : '')),
    ),
    ...Object.entries(blocks).flatMap(([name, { nesting_mode: nesting, block }]) => [
      row(nesting === 'map' ? `${name} "name"` : name, block.description),
      ...outline(block, `${indent}  `),
      ...(indent ? [] : ['']),
    ]),
  ];
}

export async function run([type]: string[], options: { json?: boolean }): Promise<number> {
  const config = describeConfig();
  const types = Object.keys(config.block_types);
  if (type !== undefined && !types.includes(type))
    throw new UserError(`There is no block "${type}". ${suggest(type, types)}`, 2);
  const block = type === undefined ? undefined : config.block_types[type]?.block;
  await writeOut(
    options.json
      ? `${JSON.stringify(block ?? providerSchemas(), null, 2)}\n`
      : `${outline(block ?? config)
          .join('\n')
          .trimEnd()}\n`,
  );
  return 0;
}
