import {
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { encodingOf } from '../../../shared/hcl/decode-text.ts';
import { attempt, type Diagnostic } from '../../../shared/hcl/diagnostic.ts';
import { parseFile } from '../../../shared/hcl/parse.ts';
import { UserError } from '../../user-error.ts';
import { LOCAL_FILE } from './files.ts';
import { readTextFile } from './text-file.ts';

/** Adds a block to `jaffle.local.hcl`, in its own encoding and line ends. What is there stays byte for byte. */
export function appendToLocalFile(directory: string, block: string): void {
  const named = join(directory, LOCAL_FILE);
  const exists = existsSync(named);
  const diagnostics: Diagnostic[] = [];
  const text = exists ? attempt(diagnostics, () => readTextFile(directory, LOCAL_FILE).text) : '';
  const gap = !text || text.endsWith('\n\n') ? '' : text.endsWith('\n') ? '\n' : '\n\n';
  if (
    text === undefined ||
    'diagnostics' in parseFile({ name: LOCAL_FILE, text: text + gap + block })
  ) {
    throw new UserError(
      `${LOCAL_FILE} is not valid HCL, so nothing was added. "jaffle check" says why.`,
    );
  }

  // A symbolic link is followed, so that the rename replaces its target and not the link.
  const path = exists ? realpathSync(named) : named;
  const old = exists ? readFileSync(path) : Buffer.alloc(0);
  const encoding = encodingOf(old, LOCAL_FILE);
  const newline = /\r\n?|\n/.exec(new TextDecoder(encoding).decode(old))?.[0] ?? '\n';
  const added = Buffer.from(
    (gap + block).replaceAll('\n', newline),
    encoding === 'utf-8' ? 'utf8' : 'utf16le',
  );
  if (encoding === 'utf-16be') added.swap16();

  const temporary = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, Buffer.concat([old, added]), {
      mode: exists ? statSync(path).mode : 0o666,
      flush: true,
    });
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}
