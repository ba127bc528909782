// The names in a config, for completion. Pressing Tab in a folder that nobody has vetted must be
// safe, so only what names depend on is evaluated, and `exec` is refused.
import { attempt } from '../../shared/hcl/diagnostic.ts';
import { childrenOf } from '../../shared/hcl/shapes/collections.ts';
import { mergedValue } from '../../shared/hcl/shapes/data.ts';
import type { Value } from '../../shared/hcl/values.ts';
import { MAX_SOURCES } from '../../shared/limits.ts';
import { patiently } from '../patience.ts';
import { ConfigError } from './config-error.ts';
import { listCopies } from './language/copies.ts';
import type { Module } from './language/module.ts';
import { withConfig, type LoadOptions } from './open.ts';
import { SOURCE_TYPES, type SourceType } from './schema/root.ts';
import { isSourceName } from './source-name.ts';

const LIMITS = { commands: 0, seconds: patiently(1) };

export interface Outline {
  sources: { name: string; kind: SourceType; groups: string[] }[];
  variables: string[];
}

/** Lists a config's sources and variables. Whatever has an error, or needs `exec`, is left out. */
export async function outlineOf(options: LoadOptions): Promise<Outline> {
  let outline: Outline = { sources: [], variables: [] };
  await withConfig({ ...options, limits: LIMITS }, (root) => {
    outline = { sources: [], variables: root.namesOf('variable', []) };
    addSources(root, outline.sources);
    return {};
  }).catch((error) => {
    if (!(error instanceof ConfigError)) throw error;
  });
  return outline;
}

function addSources(module: Module, sources: Outline['sources']): void {
  for (const kind of SOURCE_TYPES) {
    for (const name of module.namesOf(kind, []))
      if (sources.length < MAX_SOURCES) sources.push(...sourcesOfBlock(module, kind, name));
  }
  for (const name of module.namesOf('module', []))
    for (const child of attempt([], () => module.children(name)) ?? []) addSources(child, sources);
}

function sourcesOfBlock(module: Module, kind: SourceType, written: string): Outline['sources'] {
  const block = module.named(kind).get(written);
  // If its copies cannot be worked out, the block's own name still stands for all of them.
  const copies = attempt([], () => listCopies(module.copies(kind, written))) ?? [
    { name: written, context: module.context },
  ];
  return copies.flatMap(({ name: own, context }) => {
    const valueOf = (attribute: string): Value | undefined =>
      attempt([], () => {
        const layers = block && childrenOf(block, context).get(attribute);
        return layers && mergedValue(layers, context.scope);
      });
    const name = module.sourceName(kind, own);
    if (!isSourceName(name) || valueOf('disabled') === true) return [];
    const groups = [valueOf('groups')].flat().filter((group) => typeof group === 'string');
    return { name, kind, groups: groups.filter(isSourceName) };
  });
}
