// What the descriptions of all kinds of source have in common.
import type { Diagnostic } from '../../../shared/hcl/diagnostic.ts';
import type { WatchSpec } from '../../watch/watch-spec.ts';
import type { Dotenv } from '../inputs/dotenv.ts';
import type { ProjectFiles } from '../inputs/files.ts';
import type { Machine } from '../functions/machine.ts';
import type { SourceBlocks } from '../schema/root.ts';

export type CommandBlock = SourceBlocks['process' | 'job'];

export interface Common {
  name: string;
  label: string;
  groups: string[];
  autostart: boolean;
  dependsOn: string[];
  restart: 'never' | 'on_failure' | 'always';
  watch?: WatchSpec;
}

export interface Setting extends Machine {
  files: ProjectFiles;
  dotenv: Dotenv;
  tty: boolean;
  diagnostics: Diagnostic[];
}

export function groupsOf(written: Pick<CommandBlock, 'groups'> | undefined): string[] {
  return [...new Set(written?.groups?.map(({ value }) => value))];
}
