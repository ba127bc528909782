import { isUtf8 } from 'node:buffer';
import { DATA } from '../../../shared/log/chunk.ts';
import { applyCode } from '../../../shared/log/style.ts';

/** Whole lines that need no interpreting, already in the form of an event's data. */
export interface PlainRun {
  /** Each line after `data: `, and with its newline. It is good until the next run is taken. */
  data: Buffer;
  /** The coloured lines again, without their colours, in which a secret could hide. */
  uncoloured: Buffer;
  count: number;
  /** Where it ends in the bytes that it was taken from. */
  end: number;
}

/**
 * The most input that one run takes, which is the size of one read. No line within it is long
 * enough to need splitting.
 */
const MAX_RUN_BYTES = 64 * 1024;

/**
 * A run ends with the line that fills this, so a whole read makes two. Each costs a write to history.
 * A larger one could decode to a string of over 128 kB, for which V8 maps fresh pages.
 */
const FULL_BYTES = 40 * 1024;

const [TAB, NEWLINE, ESCAPE, BRACKET, LETTER_M] = [0x09, 0x0a, 0x1b, 0x5b, 0x6d];
const MAX_CODE_BYTES = 64;

// The line that fills a run may be all the rest.
const data = Buffer.allocUnsafeSlow(FULL_BYTES + MAX_RUN_BYTES + 2 * DATA.length);
const uncoloured = Buffer.allocUnsafeSlow(MAX_RUN_BYTES);
const target = new DataView(data.buffer);
const prefix = new DataView(new TextEncoder().encode(DATA).buffer);
const [PREFIX_START, PREFIX_END] = [prefix.getUint32(0, true), prefix.getUint16(4, true)];

/** Whether all four bytes are printable ASCII. */
const isPrintable = (word: number): boolean =>
  (((word - 0x20202020) | word | (word + 0x01010101)) & 0x80808080) === 0;

/** Just after the colour code at `start`, or 0 if that is some other escape. */
function endOfColorCode(bytes: Buffer, start: number, limit: number): number {
  if (bytes[start + 1] !== BRACKET) return 0;
  for (let at = start + 2; at < limit && at <= start + 2 + MAX_CODE_BYTES; at++) {
    const byte = bytes[at] ?? 0;
    if (byte === LETTER_M) return at + 1;
    // Digits, colon and semicolon.
    if (byte < 0x30 || byte > 0x3b) return 0;
  }
  return 0;
}

function copyUncoloured(bytes: Buffer, start: number, end: number, to: number): number {
  let length = to;
  for (let at = start; at < end; at++) {
    if (bytes[at] === ESCAPE) at = bytes.indexOf(LETTER_M, at);
    else uncoloured[length++] = bytes[at] ?? 0;
  }
  return length;
}

/**
 * The hot path of a flood. `LineSplitter` would give these lines just as they came: valid UTF-8,
 * with no controls but tabs and colours that they switch off again. So they are never decoded, and
 * one pass both checks them and frames them, four bytes at a time.
 */
export function takePlainRun(bytes: Buffer, start: number): PlainRun | undefined {
  const source = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const limit = Math.min(bytes.length, start + MAX_RUN_BYTES);
  let [count, end, length, uncolouredLength] = [0, start, 0, 0];

  lines: while (length < FULL_BYTES) {
    target.setUint32(length, PREFIX_START, true);
    target.setUint16(length + 4, PREFIX_END, true);
    let at = end;
    let to = length + DATA.length;
    let style = '';
    let isColoured = false;
    for (let byte = 0; byte !== NEWLINE;) {
      for (
        let word;
        at + 4 <= limit && isPrintable((word = source.getInt32(at, true)));
        at += 4, to += 4
      ) {
        target.setInt32(to, word, true);
      }
      if (at >= limit) break lines;
      byte = bytes[at] ?? 0;
      if (byte === ESCAPE) {
        const codeEnd = endOfColorCode(bytes, at, limit);
        if (codeEnd === 0) break lines;
        let parameters = '';
        for (let each = at + 2; each < codeEnd - 1; each++)
          parameters += String.fromCharCode(bytes[each] ?? 0);
        style = applyCode(style, parameters);
        isColoured = true;
      } else if (byte < 0x20 ? byte !== NEWLINE && byte !== TAB : byte === 0x7f) {
        break lines;
      } else if (byte === 0xc2 && (bytes[at + 1] ?? 0) < 0xa0) {
        // U+0080 to U+009F are controls too.
        break lines;
      }
      data[to++] = byte;
      at++;
    }
    if (style !== '') break;
    if (isColoured) uncolouredLength = copyUncoloured(bytes, end, at, uncolouredLength);
    end = at;
    length = to;
    count++;
  }
  if (count === 0 || !isUtf8(bytes.subarray(start, end))) return undefined;
  return {
    data: data.subarray(0, length),
    uncoloured: uncoloured.subarray(0, uncolouredLength),
    count,
    end,
  };
}
