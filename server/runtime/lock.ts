import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { birthOf } from '../process/process-table.ts';
import type { DiskTrouble } from './disk-trouble.ts';

/**
 * The name of a lock file, or claim. It names its process by id and start time, because an id alone
 * may have been reused. It names its folder too, so that it means nothing in a copy; the first
 * release's claims lack that part.
 */
const CLAIM = /^lock-(\d+)-(\w+)(?:-(\w+))?$/;

const ATTEMPTS = 4;

interface Claim {
  path: string;
  pid: number;
  isLive: boolean;
}

/** A folder's device and inode, which stay the same when it is renamed. */
function identityOf(folder: string): string {
  const stats = existsSync(folder) ? statSync(folder, { bigint: true }) : undefined;
  return `${stats?.dev}_${stats?.ino}`;
}

function claims(folder: string): Claim[] {
  return (existsSync(join(folder, '/')) ? readdirSync(folder) : []).flatMap((name) => {
    const [, pid, birth, place] = CLAIM.exec(name) ?? [];
    if (!pid) return [];
    const isLive = birthOf(Number(pid)) === birth && (!place || place === identityOf(folder));
    return { path: join(folder, name), pid: Number(pid), isLive };
  });
}

/** The other process that is running a project from this folder. */
export function lockHolder(folder: string): number | undefined {
  return claims(folder).find(({ pid, isLive }) => isLive && pid !== process.pid)?.pid;
}

let ownBirth: string | undefined;

export function ownClaim(folder: string): string {
  ownBirth ??= birthOf(process.pid);
  return join(folder, `lock-${process.pid}-${ownBirth}-${identityOf(folder)}`);
}

export function clearStaleLocks(folder: string): void {
  for (const { path, isLive } of claims(folder)) if (!isLive) rmSync(path, { force: true });
}

/**
 * Makes a claim and then looks for others, so two that start together cannot both win. If they
 * see each other, both step back for a random moment.
 */
export async function acquireLock(
  folder: string,
  disk: DiskTrouble,
): Promise<{ release(): void } | { holder: number }> {
  const release = (): void => disk.tolerate(() => rmSync(ownClaim(folder), { force: true }));
  disk.tolerate(() => clearStaleLocks(folder));
  for (let attempt = 1; ; attempt++) {
    disk.tolerate(() => writeFileSync(ownClaim(folder), ''));
    const holder = lockHolder(folder);
    if (holder === undefined) return { release };
    release();
    if (attempt === ATTEMPTS) return { holder };
    await sleep(Math.random() * 60);
  }
}
