import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Problem } from '../../shared/problems/problem.ts';

/** Whether a problem's file has been edited since the problem last happened. */
export async function isOutdated({ file, time }: Problem, directory: string): Promise<boolean> {
  if (!file) return false;
  const stats = await stat(join(directory, file)).catch(() => undefined);
  return stats !== undefined && Math.floor(stats.mtimeMs) > time;
}
