import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { detectEncoding } from './encoding.ts';

const NOTHING: Buffer = Buffer.alloc(0);

export interface Decoding {
  /** The encoding that the user has named, if any. */
  encoding?: string;
  /** Called with the reason when the bytes cannot be read, perhaps more than once. */
  onUnreadable(problem: 'utf-32' | 'not utf-8'): void;
}

/** A decoding that says once what is wrong. `setting` is how the user would name an encoding. */
export function decodingWithNote(
  encoding: string | undefined,
  setting: 'attribute' | 'flag',
  note: (text: string) => void,
): Decoding {
  const remedy =
    setting === 'flag' ? 'add --encoding windows-1252' : 'set encoding = "windows-1252"';
  let isNoted = false;
  return {
    encoding,
    onUnreadable(problem) {
      if (isNoted) return;
      isNoted = true;
      note(
        problem === 'utf-32'
          ? 'the text is in the encoding UTF-32, which cannot be read. Convert it with: iconv -f UTF-32 -t UTF-8'
          : `some bytes are not UTF-8, and cannot be shown. If the text has another encoding, name it: for example, ${remedy}`,
      );
    },
  };
}

/** Where a character starts that lacks its last bytes, or else the end. */
function endOfWholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes.at(-back) ?? 0;
    if (byte < 0x80) break;
    if (byte < 0xc0) continue;
    const length = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2;
    return length > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** Turns one stream's bytes into UTF-8 with no byte-order mark. UTF-8 goes through uncopied. */
export class Transcoder {
  /** The first bytes, which wait until they show their encoding. That takes a line at the most. */
  held = NOTHING;
  /** The stream's encoding. It is chosen once, so that later bytes cannot change it. */
  private encoding: string | undefined;
  private decoder: TextDecoder | undefined;
  /** The start of a character that the last bytes ended in. */
  private unchecked = NOTHING;

  /** A terminal adds a byte to each newline, which spoils UTF-16, so none is looked for there. */
  constructor(
    private readonly decoding: Decoding,
    private readonly isTerminal = false,
  ) {}

  write(bytes: Buffer): Buffer {
    if (this.encoding) return this.convert(bytes);
    this.held = Buffer.concat([this.held, bytes]);
    return this.release(false);
  }

  /** How the held bytes would read if no more came, less a character that is not whole yet. */
  preview(): Buffer {
    const decoding = { ...this.decoding, onUnreadable: () => undefined };
    const trial = new Transcoder(decoding, this.isTerminal);
    trial.held = this.held;
    return trial.flush();
  }

  /** Gives up waiting for more, and goes by the bytes that are held. */
  flush(): Buffer {
    return this.held.length > 0 ? this.release(true) : NOTHING;
  }

  /**
   * Prepares for the middle of a stream that began with `start`. It gives the size in bytes of the
   * encoding's units, at one of which the reading must begin.
   */
  join(start: Buffer): number {
    this.settle(start, true);
    return this.encoding?.startsWith('utf-16') ? 2 : 1;
  }

  /**
   * Ends the stream and returns its remaining bytes. Whatever is written after this is a new
   * stream.
   */
  end(): Buffer {
    const rest = Buffer.concat([this.flush(), Buffer.from(this.decoder?.decode() ?? '')]);
    if (this.unchecked.length > 0) this.decoding.onUnreadable('not utf-8');
    [this.encoding, this.decoder, this.unchecked] = [undefined, undefined, NOTHING];
    return rest;
  }

  private release(isAll: boolean): Buffer {
    const { held } = this;
    const markLength = this.settle(held, isAll);
    if (markLength === undefined) return NOTHING;
    this.held = NOTHING;
    return this.convert(held.subarray(markLength));
  }

  /** Chooses the encoding if `start` shows it, and then gives the length of its mark. */
  private settle(start: Buffer, isAll: boolean): number | undefined {
    const declared = this.decoding.encoding ?? (this.isTerminal ? 'utf-8' : undefined);
    const detected = detectEncoding(start, isAll, declared);
    if (!detected) return undefined;
    const { encoding, markLength } = detected;
    if (encoding === 'utf-32') this.decoding.onUnreadable(encoding);
    const isSpoilt = this.isTerminal && encoding.startsWith('utf-16');
    this.encoding = encoding === 'utf-32' || isSpoilt ? 'utf-8' : encoding;
    if (this.encoding !== 'utf-8') this.decoder = new TextDecoder(encoding, { ignoreBOM: true });
    return markLength;
  }

  private convert(bytes: Buffer): Buffer {
    if (this.decoder) return Buffer.from(this.decoder.decode(bytes, { stream: true }));
    if (!this.decoding.encoding) this.check(bytes);
    return bytes;
  }

  private check(bytes: Buffer): void {
    const all = this.unchecked.length > 0 ? Buffer.concat([this.unchecked, bytes]) : bytes;
    const end = endOfWholeCharacters(all);
    if (!isUtf8(all.subarray(0, end))) this.decoding.onUnreadable('not utf-8');
    // It is copied, because the caller may use its buffer again.
    this.unchecked = end < all.length ? Buffer.from(all.subarray(end)) : NOTHING;
  }
}
