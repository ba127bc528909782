// What a key opens in the place of the status line: a list to pick from, or a line to type.
import type { Key } from 'node:readline';
import { LineInput } from './line-input.ts';
import { ENDING_GAP, withEnding, widthOf, type Row } from './row.ts';

/** A dialog that takes keys and draws rows. It need not handle Escape, which closes any dialog. */
export interface Dialog {
  press(key: Key): void;
  rows(width: number, height: number): Row[];
}

export const isEnter = ({ name }: Key): boolean => name === 'return' || name === 'enter';

const withHint = (row: Row, hint: string, width: number): Row =>
  widthOf(row) + hint.length + ENDING_GAP.length <= width
    ? withEnding(row, [{ text: hint, style: 'faint' }], width)
    : row;

export interface Choice {
  /** What typing is matched against. */
  names: string[];
  /**
   * The choice's row. It is asked for at each draw, since a source's state may change meanwhile.
   */
  row(): Row;
  choose(): void;
}

const MAX_VISIBLE_CHOICES = 8;

/** A short list with its first choice selected. Typing narrows it, and the arrows move in it. */
export class Picker implements Dialog {
  private readonly input = new LineInput();
  private selected = 0;

  constructor(
    private readonly title: string,
    private readonly all: Choice[],
  ) {}

  press(key: Key): void {
    const choices = this.choices();
    const name = key.ctrl ? `ctrl-${key.name}` : key.name === 'tab' && key.shift ? 'up' : key.name;
    const step = /^(?:down|tab|ctrl-n)$/.test(name ?? '')
      ? 1
      : /^(?:up|ctrl-p)$/.test(name ?? '')
        ? -1
        : 0;
    if (isEnter(key)) return choices[this.selected]?.choose();
    if (step === 0) this.input.press(key);
    this.selected =
      step === 0 ? 0 : (this.selected + step + choices.length) % (choices.length || 1);
  }

  rows(width: number, height: number): Row[] {
    const choices = this.choices();
    const room = Math.max(1, Math.min(MAX_VISIBLE_CHOICES, height - 1));
    const first = Math.max(0, this.selected - room + 1);
    const rows = choices
      .slice(first, first + room)
      .map((choice, index): Row => [
        { text: first + index === this.selected ? '❯ ' : '  ', style: 'accent' },
        ...choice.row(),
      ]);
    const position = choices.length > room ? `${this.selected + 1} of ${choices.length} · ` : '';
    return [
      withHint(
        this.input.row(`${this.title}: `, width),
        `${position}↑↓ or type · Enter · Esc`,
        width,
      ),
      ...(rows.length > 0
        ? rows
        : [[{ text: '  No source has that name.', style: 'faint' as const }]]),
    ];
  }

  /**
   * The choices that match the typed text: first by their whole name, then by its start, then
   * anywhere in it.
   */
  private choices(): Choice[] {
    const typed = this.input.text.trim().toLowerCase();
    const tests = [
      (name: string) => name === typed,
      (name: string) => name.startsWith(typed),
      (name: string) => name.includes(typed),
    ];
    const matching = tests.flatMap((test) =>
      this.all.filter(({ names }) => names.some((name) => test(name.toLowerCase()))),
    );
    return [...new Set(matching)];
  }
}

export interface Question {
  label: string;
  /** Stands under the line, unless there is a fault to report. */
  hint: string;
  /** Earlier answers, the newest first. This one is added to them. */
  history: string[];
  /** Gives what is wrong with the answer, if anything. Otherwise the line is emptied for the next. */
  answer(text: string): string | undefined;
}

export class LinePrompt implements Dialog {
  private input: LineInput;
  private fault: string | undefined;

  constructor(private readonly question: Question) {
    this.input = new LineInput(question.history);
  }

  press(key: Key): void {
    const { history, answer } = this.question;
    const { text } = this.input;
    this.fault = isEnter(key) ? answer(text) : undefined;
    if (!isEnter(key)) return this.input.press(key);
    if (this.fault) return;
    if (text && text !== history[0]) history.unshift(text);
    this.input = new LineInput(history);
  }

  rows(width: number): Row[] {
    const { label, hint } = this.question;
    return [
      this.input.row(label, width),
      [this.fault ? { text: this.fault, style: 'bad' } : { text: hint, style: 'faint' }],
    ];
  }
}
