import { codeOf, messageOf } from '../../shared/errors.ts';

/** A full or read-only disk costs the history, and gets one warning. It stops nothing. */
export class DiskTrouble {
  private warned = false;

  constructor(private readonly warn: (message: string) => void) {}

  /** Gives nothing if the disk refused. Any other error is thrown on. */
  tolerate<T>(write: () => T): T | undefined {
    try {
      return write();
    } catch (error) {
      if (!/^E[A-Z]+$/.test(codeOf(error) ?? '')) throw error;
      if (!this.warned) {
        this.warn(
          `History cannot be written (${messageOf(error)}). Processes and the live log go on. Free some space, or use --runtime-dir.`,
        );
      }
      this.warned = true;
      return undefined;
    }
  }
}
