import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { writeLog } from './logs.js';

export const RARE_WORD = 'zanzibar';

/** The mixed log, whose first line alone has the word. */
export function writeLogWithRareWord(path, count) {
  writeLog(path, count - 1);
  const rest = readFileSync(path);
  const file = openSync(path, 'w');
  writeSync(file, `2026-01-01T00:00:00.000Z INFO shipped to ${RARE_WORD} 7\n`);
  writeSync(file, rest);
  closeSync(file);
}
