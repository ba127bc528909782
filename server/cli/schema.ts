import type { TypeName } from '../../shared/hcl/shapes/shape.ts';
import {
  describeConfig,
  providerSchemas,
  type BlockDescription,
} from '../config/schema/describe.ts';
import { writeOut } from '../terminal/output.ts';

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

export async function run(_args: string[], options: { json?: boolean }): Promise<number> {
  await writeOut(
    options.json
      ? `${JSON.stringify(providerSchemas(), null, 2)}\n`
      : outline(describeConfig()).join('\n'),
  );
  return 0;
}
