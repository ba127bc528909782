import { spawnSync } from 'node:child_process';
import { quote } from '../../process/ssh/arguments.ts';
import { patiently } from '../../patience.ts';
import type { Folder } from './folder.ts';

/** A tool that is slower than this to answer is taken to be in order. */
const QUESTION_TIMEOUT_MS = patiently(3000);

/** A command for `sh`, in which each word stays one word and is not expanded. */
export function shellCommand(...words: string[]): string {
  return words.map((word) => (/^[\w@%+:,./-]+$/.test(word) ? word : quote(word))).join(' ');
}

/**
 * Whether an installed tool exits with a failure for these arguments. The tool must be one that
 * runs none of the project's code.
 */
export function answersNo(folder: Folder, program: string, args: string[]): boolean {
  const { status } = spawnSync(program, args, {
    cwd: folder.absolute,
    env: folder.site.environment,
    stdio: 'ignore',
    timeout: QUESTION_TIMEOUT_MS,
  });
  return Boolean(status);
}
