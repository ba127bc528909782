import { codeOf, messageOf } from '../../shared/wording/errors.ts';
import { describeDescriptorShortage } from '../process/descriptors.ts';

function remedyFor(error: unknown): string {
  const code = codeOf(error) ?? '';
  if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code)) return 'Free some space, or use --runtime-dir.';
  if (code === 'ENOENT') return "Its folder is gone. Start Jaffle again in the project's folder.";
  return 'Make its folder writable, or use --runtime-dir.';
}

/**
 * Turns errors from the disk into one warning for each cause. History may be lost, but nothing
 * stops.
 */
export class DiskTrouble {
  private readonly told = new Set<string>();

  constructor(private readonly warn: (message: string) => void) {}

  /** Runs a write, and returns undefined if the disk refused it. Any other error is rethrown. */
  tolerate<T>(write: () => T): T | undefined {
    try {
      return write();
    } catch (error) {
      this.report(error);
      return undefined;
    }
  }

  /** Warns of an error from the disk. Any other error is thrown on. */
  report(error: unknown): void {
    if (!/^E[A-Z]+$/.test(codeOf(error) ?? '')) throw error;
    const shortage = describeDescriptorShortage(error);
    const remedy = shortage ?? remedyFor(error);
    if (this.told.has(remedy)) return;
    this.told.add(remedy);
    this.warn(
      shortage
        ? `History cannot be written for now: ${shortage}.`
        : `History cannot be written (${messageOf(error)}). Processes and the live log go on. ${remedy}`,
    );
  }
}
