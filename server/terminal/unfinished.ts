import { dropLinks } from '../../shared/log/link.ts';
import type { Rendered, RenderedLine } from './renderer.ts';

/** How long a line must stay unfinished before it is written where it cannot be taken back. */
const PROMPT_DELAY_MS = 80;

/** Wrapping is off while they are drawn, so whatever would not fit is only wasted. */
const MAX_DRAWN_LENGTH = 2000;

/** Shows lines that have not ended yet, below those that have. */
export interface UnfinishedDisplay {
  /** What to write for a batch, in order. */
  compose(rendered: Rendered): (string | Uint8Array)[];
  /** What to write so that something else can start on a clean line. */
  clear(): string;
}

/** On a terminal they are drawn at the bottom, and drawn again at each change. */
export class LiveRows implements UnfinishedDisplay {
  private rows: string[] = [];
  private drawn = 0;

  constructor(private readonly height: () => number) {}

  compose({ output, unfinished }: Rendered): (string | Uint8Array)[] {
    // A row may be cut short, which would leave a link open.
    if (unfinished)
      this.rows = unfinished.map(({ printed }) =>
        dropLinks(printed).replaceAll('\n', ' ').slice(0, MAX_DRAWN_LENGTH),
      );
    else if (output.length === 0) return [];
    const erase = this.clear();
    // Rows that have scrolled off the top could not be erased.
    const rows = this.rows.slice(-Math.max(1, this.height() - 1));
    this.drawn = rows.length;
    return [
      erase,
      output,
      rows.length > 0 ? `\x1b[?7l${rows.join('\x1b[0m\n')}\x1b[0m\x1b[?7h` : '',
    ];
  }

  clear(): string {
    const { drawn } = this;
    this.drawn = 0;
    return drawn === 0 ? '' : `\r${drawn > 1 ? `\x1b[${drawn - 1}A` : ''}\x1b[J`;
  }
}

/**
 * In a pipe or a file nothing can be redrawn, so only a prompt is shown: it is written with no
 * newline, and continued when it ends. If other lines come between, it is written again, whole.
 */
export class OpenPrompt implements UnfinishedDisplay {
  private open: RenderedLine | undefined;
  private readonly shown = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly write: (text: string) => void) {}

  compose({ output, first, unfinished }: Rendered): (string | Uint8Array)[] {
    if (unfinished) this.schedule(unfinished.filter((line) => !line.volatile));
    if (!first) return [];
    this.shown.delete(first.origin);

    const rest = this.continuation(first);
    if (rest === undefined) return [this.clear(), output];
    this.open = undefined;
    return [rest, output.subarray(Buffer.byteLength(first.printed))];
  }

  clear(): string {
    const ending = this.open ? '\n' : '';
    this.open = undefined;
    return ending;
  }

  private schedule(prompts: RenderedLine[]): void {
    clearTimeout(this.timer);
    for (const origin of this.shown) {
      if (!prompts.some((prompt) => prompt.origin === origin)) this.shown.delete(origin);
    }
    this.timer = setTimeout(() => prompts.forEach((prompt) => this.show(prompt)), PROMPT_DELAY_MS);
  }

  private show(prompt: RenderedLine): void {
    const rest = this.continuation(prompt);
    if (rest === undefined && this.shown.has(prompt.origin)) return;
    this.write(rest ?? this.clear() + prompt.printed);
    this.shown.add(prompt.origin);
    this.open = prompt;
  }

  /** What `line` adds to the open prompt, if it is that line grown longer. */
  private continuation({ origin, text }: RenderedLine): string | undefined {
    const { open } = this;
    return open?.origin === origin && text.startsWith(open.text)
      ? text.slice(open.text.length)
      : undefined;
  }
}
