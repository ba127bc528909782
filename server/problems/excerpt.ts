import { readFile, realpath, stat } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import type { Excerpt, Problem } from '../../shared/problems/problem.ts';
import { isInside } from '../is-inside.ts';

const LINES_AROUND = 3;
const MAX_FILE_BYTES = 2 * 1024 * 1024;
const MAX_LINE_LENGTH = 240;

/**
 * Anything can print a line that looks like a frame. So only program text is ever shown, and never
 * the kinds of file that hold settings and keys.
 */
const SOURCE_FILE =
  /\.(?:[cm]?[jt]sx?|svelte|vue|astro|css|scss|less|html|py|rb|erb|rake|go|rs|java|kt|scala|cs|fs|php|exs?|heex|erl|[ch]|cc|cpp|hpp|swift|sh|sql|lua|dart|zig)$/;

const isShowable = (file: string): boolean =>
  SOURCE_FILE.test(file) && !file.split(sep).some((name) => name.startsWith('.'));

/** The source round a problem's place, if that is a file of program text that really lies in the project. */
export async function excerptOf(
  { file, line }: Problem,
  directory: string,
): Promise<Excerpt | undefined> {
  if (!file || !line) return undefined;
  try {
    const [root, path] = await Promise.all([realpath(directory), realpath(join(directory, file))]);
    if (!isInside(path, root) || !isShowable(relative(root, path))) return undefined;
    const stats = await stat(path);
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) return undefined;
    const all = (await readFile(path, 'utf8')).trimEnd().split(/\r?\n/);
    const start = Math.max(1, line - LINES_AROUND);
    const lines = all.slice(start - 1, line + LINES_AROUND).map((text) =>
      text
        .slice(0, MAX_LINE_LENGTH)
        .replaceAll('\t', '  ')
        .replace(/[\p{Cc}\ufeff]/gu, ''),
    );
    return line <= all.length ? { start, lines } : undefined;
  } catch {
    return undefined;
  }
}
