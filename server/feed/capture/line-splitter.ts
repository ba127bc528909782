import { StringDecoder } from 'node:string_decoder';
import { PIECE_BYTES } from '../../../shared/log/chunk.ts';
import { targetFor } from '../../../shared/log/link.ts';
import { applyCode } from '../../../shared/log/style.ts';
import { matchAt } from '../../../shared/regex/match-at.ts';
import { Screen } from './screen.ts';

const NEXT_CONTROL = /[\x00-\x08\x0a-\x1f\x7f-\x9f]/g;
const NEXT_CONTROL_BUT_NEWLINE = /[\x00-\x08\x0b-\x1f\x7f-\x9f]/g;
const COLOR_CODE = /\x1b\[([\d;:]{0,64})m/y;

// Each form has a longest length and stops at a newline, so one that never ends swallows nothing.
const ESCAPE =
  /\x1b(?:\[([0-?]{0,64})[ -/]{0,2}([@-~])|[\]PX^_][^\x07\x1b\n]{0,4096}(?:\x07|\x1b\\)|[ -/]{1,2}[0-~]|[0-OQ-WYZ\\`-~])/y;
const UNFINISHED_ESCAPE =
  /\x1b(?:\[[0-?]{0,64}[ -/]{0,2}|[\]PX^_][^\x07\x1b\n]{0,4096}\x1b?|[ -/]{0,2})$/y;

/** OSC 8 has parameters, which a log has no use for, and then an address. */
const LINK = /^\x1b\]8;[^;]*;([^\x07\x1b]*)/;

/** The first place that needs the screen: any other control, or a colour left on at a line's end. */
function firstComplication(text: string, start: number): number {
  let style = '';
  let lineEnd = -1;
  for (let position = start; ;) {
    const control = matchAt(NEXT_CONTROL_BUT_NEWLINE, text, position)?.index ?? text.length;
    if (style !== '' && control > lineEnd) return position;
    const code = matchAt(COLOR_CODE, text, control);
    if (!code) return control;
    if (style === '') lineEnd = text.indexOf('\n', control);
    style = applyCode(style, code[1] ?? '');
    position = control + code[0].length;
  }
}

/** Turns a program's bytes into lines. Where the bytes are split makes no difference to them. */
export class LineSplitter {
  readonly screen: Screen;
  private readonly decoder = new StringDecoder('utf8');
  /** The start of an escape sequence whose end has not come yet. */
  private held = '';
  /**
   * Whether the last byte was a newline, in which case the decoder holds no part of a character.
   */
  private endsLine = true;
  /** Ended lines, or runs of them, that have not been taken. */
  private ended: string[] = [];

  constructor(private readonly isTerminal = false) {
    this.screen = new Screen((line) => this.ended.push(line), isTerminal);
  }

  /** Whether the splitter holds no state that would affect the next byte. */
  get isAtRest(): boolean {
    return this.endsLine && this.held === '' && this.screen.isFresh;
  }

  /** Gives each run of lines that the bytes end, joined by `\n`. */
  write(bytes: Buffer): string[] {
    const runs: string[] = [];
    if (bytes.length > 0) this.endsLine = bytes.at(-1) === 0x0a;
    for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
      this.read(this.decoder.write(bytes.subarray(start, start + PIECE_BYTES)), false);
      runs.push(...this.take());
    }
    return runs;
  }

  /** Ends the lines that were being redrawn. */
  settle(): string[] {
    this.screen.settle();
    return this.take();
  }

  end(): string[] {
    this.read(this.decoder.end(), true);
    this.screen.end();
    return this.take();
  }

  private take(): string[] {
    const { ended } = this;
    this.ended = [];
    return ended.length > 0 ? [ended.join('\n')] : [];
  }

  private read(decoded: string, isLast: boolean): void {
    const text = this.held + decoded;
    this.held = '';
    let position = 0;
    let atLineStart = true;
    while (position < text.length) {
      if (atLineStart && !this.isTerminal && this.screen.isFresh) {
        position = this.passPlainLines(text, position);
      }
      const control = matchAt(NEXT_CONTROL, text, position)?.index ?? text.length;
      if (control > position) this.screen.write(text.slice(position, control));
      position = control + this.interpret(text, control, isLast);
      atLineStart = text[control] === '\n';
    }
  }

  /**
   * Lines with nothing but text and colours that they switch off again would come off
   * the screen as they went on, so they go round it, all in one slice.
   */
  private passPlainLines(text: string, start: number): number {
    const safeUntil = firstComplication(text, start);
    const end = safeUntil > start ? text.lastIndexOf('\n', safeUntil - 1) : -1;
    if (end < start) return start;
    this.ended.push(text.slice(start, end));
    return end + 1;
  }

  /** Acts on the control character or escape sequence at `position`, and gives its length. */
  private interpret(text: string, position: number, isLast: boolean): number {
    const character = text[position];
    if (character === '\n') this.screen.newline();
    else if (character === '\r') this.screen.carriageReturn();
    else if (character === '\b') this.screen.backspace();
    if (character !== '\x1b') return 1;

    const escape = matchAt(ESCAPE, text, position);
    if (escape) {
      const [whole, parameters = '', command] = escape;
      if (command) this.screen.control(parameters, command);
      else if (whole === '\x1bc') this.screen.clear();
      else if (whole.startsWith('\x1b]8;'))
        this.screen.link(targetFor(LINK.exec(whole)?.[1] ?? ''));
      return whole.length;
    }
    if (isLast || !matchAt(UNFINISHED_ESCAPE, text, position)) return 1;
    this.held = text.slice(position);
    return this.held.length;
  }
}
