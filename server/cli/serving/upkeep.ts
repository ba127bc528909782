import { realpathSync } from 'node:fs';
import type { Feed } from '../../feed/feed.ts';
import type { RuntimeFolder } from '../../runtime/runtime-folder.ts';
import { warn } from '../../terminal/output.ts';

const INTERVAL_MS = 1000;

/** Where the working folder is now. Node remembers where it was, and does not look again. */
function presentDirectory(): string | undefined {
  try {
    return realpathSync.native('.');
  } catch {
    return undefined;
  }
}

/**
 * Mends what is done to a running project's folder: files deleted, a disk that was full, a new name.
 * It goes on until the returned function is called.
 */
export function startUpkeep(folder: RuntimeFolder, feed: Feed, onMoved: () => void): () => void {
  let directory = presentDirectory();
  const timer = setInterval(() => {
    if (folder.restore()) warn(`Files in ${folder.path} were deleted. They have been made again.`);
    feed.mendHistory();

    const present = presentDirectory();
    if (present === undefined || present === directory) return;
    directory = present;
    // This makes Node look again.
    process.chdir('.');
    warn(`The project's folder is now ${present}. Everything runs on there.`);
    onMoved();
  }, INTERVAL_MS);
  return () => clearInterval(timer);
}
