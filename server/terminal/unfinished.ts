import type { Rendered, RenderedLine } from './renderer.ts';

/** How long a line must stay unfinished before it is written where it cannot be taken back. */
const PROMPT_DELAY_MS = 80;

/** Shows lines that have not ended yet, below those that have. */
export interface UnfinishedDisplay {
  /** What to write for a batch, in order. */
  compose(rendered: Rendered): (string | Uint8Array)[];
  /** Prints a message of our own, on a line to itself. */
  tell(text: string): void;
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

  tell(text: string): void {
    if (this.open) this.write(this.clear());
    process.stderr.write(text);
  }

  private clear(): string {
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
