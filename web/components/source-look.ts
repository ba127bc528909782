import { sourceColor } from '../../shared/log/source-color.ts';
import type { SourceState } from '../../shared/protocol.ts';

export interface SourceLook {
  label: string;
  color: string;
}

export function sourceLook(name: string, sources: SourceState[]): SourceLook {
  const names = sources.map((source) => source.name);
  return {
    label: sources[names.indexOf(name)]?.label ?? name,
    color: `var(--source-${sourceColor(name, names)})`,
  };
}
