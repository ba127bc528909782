import { messageOf } from '../../../shared/wording/errors.ts';
import type { Client } from '../../../shared/feed/client.ts';

/** The end of a long output is kept. The whole of an app's is in the log. */
const MAX_OUTPUT_LENGTH = 20_000;
const MAX_ENTRIES = 200;

export interface Entry {
  code: string;
  output: string;
}

function commonStart([first = '', ...others]: string[]): string {
  let length = first.length;
  for (const other of others) while (!other.startsWith(first.slice(0, length))) length--;
  return first.slice(0, length);
}

/** A prompt in a kernel or an app. */
export class ConsoleSession {
  entries = $state<Entry[]>([]);
  /** What is being typed. */
  draft = $state('');
  choices = $state.raw<string[]>([]);
  isRunning = $state(false);
  /** Code that was entered while earlier code ran. Each runs in its turn. */
  waiting = $state<string[]>([]);
  /** What the running code is asking for. */
  question = $state.raw<{ prompt: string; isSecret: boolean }>();
  /** How far back in the entries the draft was taken from. */
  private recalled = 0;

  constructor(
    private readonly client: Client,
    private readonly name: string,
  ) {}

  async submit(): Promise<void> {
    const { draft, question } = this;
    if (question) {
      [this.draft, this.question] = ['', undefined];
      this.print(`${question.prompt}${question.isSecret ? '' : draft}\n`);
      await this.client
        .answer(this.name, draft)
        .catch((error) => this.print(`${messageOf(error)}\n`));
    } else if (draft.trim() !== '') {
      this.waiting.push(draft);
      [this.draft, this.choices, this.recalled] = ['', [], 0];
      if (!this.isRunning) await this.runWaiting();
    }
  }

  interrupt(): void {
    this.takeBackWaiting();
    this.client
      .control(this.name, 'interrupt')
      .catch((error) => this.print(`${messageOf(error)}\n`));
  }

  async complete(): Promise<void> {
    const { draft } = this;
    const { matches, start } = await this.client
      .complete(this.name, draft)
      .catch(() => ({ matches: [], start: 0 }));
    if (draft !== this.draft) return;
    const completed = draft.slice(0, start) + commonStart(matches);
    if (completed.length > draft.length) this.draft = completed;
    this.choices = matches.length > 1 ? matches : [];
  }

  recall(direction: 1 | -1): void {
    this.recalled = Math.max(0, Math.min(this.entries.length, this.recalled + direction));
    this.draft = this.recalled === 0 ? '' : (this.entries.at(-this.recalled)?.code ?? '');
  }

  /** Returns the waiting code to the draft, so that it neither runs nor is lost. */
  private takeBackWaiting(): void {
    this.draft = [...this.waiting.splice(0), this.draft].filter(Boolean).join('\n');
  }

  private async runWaiting(): Promise<void> {
    this.isRunning = true;
    for (let code = this.waiting.shift(); code; code = this.waiting.shift()) await this.run(code);
    this.isRunning = false;
  }

  private async run(code: string): Promise<void> {
    this.entries = [...this.entries.slice(-MAX_ENTRIES), { code, output: '' }];
    try {
      for await (const event of this.client.execute(this.name, code, false)) {
        if (event.type === 'output') this.print(event.text);
        if (event.type === 'input') this.question = event;
        if (event.type !== 'incomplete') continue;
        this.entries.pop();
        this.takeBackWaiting();
        this.draft = `${code}\n${event.indent}${this.draft}`;
      }
    } catch (error) {
      this.print(`${messageOf(error)}\n`);
    }
    this.question = undefined;
  }

  private print(text: string): void {
    const entry = this.entries.at(-1);
    if (entry) entry.output = (entry.output + text).slice(-MAX_OUTPUT_LENGTH);
    else this.entries.push({ code: '', output: text });
  }
}
