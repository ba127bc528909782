import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { Role } from '../../shared/protocol.ts';

/**
 * Makes a random token. It is hexadecimal, so that it never starts with a dash, and a double click
 * selects all of it.
 */
export const newToken = (): string => randomBytes(20).toString('hex');

const digest = (token: string): Buffer => createHash('sha256').update(token).digest();

/** The two tokens that are valid now. */
export class Tokens {
  constructor(
    readonly owner: string,
    public viewer: string,
    /** Stores the viewers' new token, and gives whether the old one is gone from the disk. */
    private readonly onRevoked: (viewer: string) => boolean,
  ) {}

  roleOf(token: string): Role | undefined {
    if (timingSafeEqual(digest(token), digest(this.owner))) return 'owner';
    return timingSafeEqual(digest(token), digest(this.viewer)) ? 'viewer' : undefined;
  }

  /** Replaces the viewers' token. Returns whether the old one stays revoked in later runs too. */
  revoke(): boolean {
    this.viewer = newToken();
    return this.onRevoked(this.viewer);
  }
}
