import type { Fields, TypeName } from '../../../shared/hcl/shapes/shape.ts';
import { ROOT_FIELDS, SOURCE_TYPES } from './root.ts';

export interface BlockDescription {
  attributes: Record<
    string,
    { type: TypeName; description: string; required?: true; optional?: true }
  >;
  block_types: Record<string, { nesting_mode: string; block: BlockDescription }>;
  description: string;
}

function describeBlock(fields: Fields, required: string[], description: string): BlockDescription {
  const result: BlockDescription = { attributes: {}, block_types: {}, description };
  for (const [name, { schema, description: own }] of Object.entries(fields)) {
    if ('type' in schema) {
      const need = required.includes(name) ? 'required' : 'optional';
      result.attributes[name] = { type: schema.type, description: own, [need]: true };
    } else {
      const block = describeBlock(schema.fields, schema.required, own);
      result.block_types[name] = { nesting_mode: schema.nesting, block };
    }
  }
  return result;
}

export const describeConfig = (): BlockDescription =>
  describeBlock(ROOT_FIELDS, [], 'A jaffle.hcl.');

/** In the layout of `terraform providers schema -json`, with a config as the provider and its sources as resources. */
export function providerSchemas(): object {
  const root = describeConfig();
  const resources = SOURCE_TYPES.map((type) => [
    type,
    { version: 0, block: root.block_types[type]?.block },
  ]);
  const jaffle = {
    provider: { version: 0, block: root },
    resource_schemas: Object.fromEntries(resources),
    data_source_schemas: {},
  };
  return { format_version: '1.0', provider_schemas: { jaffle } };
}
