import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { attempt } from '../../../shared/hcl/diagnostic.ts';
import { secretValuesIn } from '../../feed/secrets/variables.ts';
import { USUAL_ENV_FILES } from '../inputs/dotenv.ts';
import { ProjectFiles } from '../inputs/files.ts';
import type { SourceBlocks } from '../schema/root.ts';
import type { SourceSpec } from '../specs/source-spec.ts';
import type { Setting } from '../specs/common.ts';

type Block = Pick<SourceBlocks['process'], 'env' | 'env_file'>;

/**
 * The values of the secret-looking variables that a project's processes can see. Those that are
 * overridden or belong to a disabled source count too, because an earlier run may have printed them.
 */
export function likelySecrets(blocks: Block[], sources: SourceSpec[], setting: Setting): string[] {
  const { directory, environment, files } = setting;
  const folders = new Set([
    directory,
    ...sources.flatMap(({ launch }) => ('cwd' in launch ? resolve(directory, launch.cwd) : [])),
  ]);
  const paths = new Set([
    ...[...folders].flatMap((folder) => USUAL_ENV_FILES.map((name) => resolve(folder, name))),
    ...blocks.flatMap(({ env_file = [] }) =>
      env_file.map(({ value }) => resolve(directory, value)),
    ),
  ]);
  // A fault in a file that the config uses has been reported already. One in another is not ours.
  const reader = new ProjectFiles(directory);
  const inFiles = [...paths]
    .filter((path) => existsSync(path) && files.has(path))
    .map((path) => attempt([], () => reader.withEnvFile(environment, path)) ?? {});

  const variables = [
    ...[environment, ...inFiles].flatMap((each) => Object.entries(each)),
    ...blocks.flatMap(({ env = [] }) => [...env]),
  ];
  return secretValuesIn(variables.map(([name, value]) => [name, value ?? '']));
}
