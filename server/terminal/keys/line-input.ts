import { createInterface, type Key } from 'node:readline';
import { PassThrough } from 'node:stream';
import { widthOf, type Row } from './row.ts';

/**
 * Keys that are kept from readline, which would end itself, suspend us, or clear a screen that it
 * does not have.
 */
const NOT_FOR_READLINE = /^[\x03\x04\x0c\x1a\t\r\n]$/;

/** A line being typed in the footer. Node's readline does the editing, and draws nothing. */
export class LineInput {
  private readonly editor;

  /** `history` has earlier lines, the newest first, which Up and Down bring back. */
  constructor(history: string[] = []) {
    this.editor = createInterface({
      input: new PassThrough(),
      terminal: true,
      history: [...history],
    });
  }

  get text(): string {
    return this.editor.line;
  }

  press(key: Key): void {
    const { sequence = '' } = key;
    if (!NOT_FOR_READLINE.test(sequence))
      this.editor.write(/^\P{Cc}+$/u.test(sequence) ? sequence : null, key);
  }

  /** The text with its caret. A long one is scrolled, so that the caret stays within `width`. */
  row(label: string, width: number): Row {
    const { line, cursor } = this.editor;
    const [under = ' ', ...after] = line.slice(cursor);
    const before = [...line.slice(Math.max(0, cursor - width), cursor)];
    const room = width - widthOf([{ text: label + under }]) - 1;
    while (before.length > 0 && widthOf([{ text: before.join('') }]) > room) before.shift();
    return [
      { text: label, style: 'bold' },
      { text: before.join('') },
      { text: under, style: 'inverse' },
      { text: after.join('') },
    ];
  }
}
