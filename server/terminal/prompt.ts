import { createInterface, type CompleterResult } from 'node:readline';
import { Refusal, type Client } from '../../shared/feed/client.ts';
import { visibleText } from '../../shared/log/styled-text.ts';
import type { SourceState } from '../../shared/protocol.ts';
import { tell, warn, writeOut } from './output.ts';

/** Standard output, which drops what is written to it while a condition holds. */
const silentWhile = (isSilent: () => boolean): NodeJS.WriteStream =>
  new Proxy(process.stdout, {
    get(stdout, key) {
      const member: unknown = key === 'write' && isSilent() ? () => true : Reflect.get(stdout, key);
      return typeof member === 'function' ? member.bind(stdout) : member;
    },
  });

/** Reads lines from standard input, and has a kernel or an app run them. */
export class Prompt {
  private readonly isTerminal = Boolean(process.stdin.isTTY);
  /** While this is set, the line being typed is a password. It is neither shown nor kept in the history. */
  private isSecret = false;
  private readonly editor = createInterface({
    input: process.stdin,
    output: this.isTerminal ? silentWhile(() => this.isSecret) : undefined,
    historySize: 1000,
    completer: (line: string, done: (error: null, result: CompleterResult) => void) =>
      void this.complete(line).then((result) => done(null, result)),
  });
  private readonly lines = this.editor[Symbol.asyncIterator]();
  private nextLine: Promise<string | undefined> | undefined;
  /** The lines so far of a block that is not finished. */
  private block: string[] = [];
  /** What the kernel expects the block's next line to start with. */
  private indent = '';
  /** Lines that have been entered and not yet read, as after a paste. */
  private unread = 0;
  private isRunning = false;
  private ok = true;

  constructor(
    private readonly client: Client,
    private readonly source: SourceState,
    private readonly color: boolean,
  ) {}

  async run(): Promise<boolean> {
    const { name, kind } = this.source;
    if (this.isTerminal)
      tell(
        `${kind === 'kernel' ? 'Python in' : 'Attached to'} ${name}. Tab completes, Ctrl-C interrupts, and Ctrl-D leaves it running.`,
      );
    this.editor.on('line', () => this.unread++);
    this.editor.on('history', (lines) => this.isSecret && lines.shift());
    this.editor.on('SIGINT', () => this.interrupt());
    const onSignal = (): void => (this.isRunning ? this.interrupt() : this.editor.close());
    process.on('SIGINT', onSignal);

    for (
      let line;
      (line = await this.read(this.block.length > 0 ? '... ' : this.ownPrompt)) !== undefined;
    ) {
      this.nextLine = undefined;
      if (this.block.length === 0 && /^\s*(?:exit|quit)(?:\(\))?\s*$/.test(line)) break;
      if (this.block.length === 0 && line.trim() === '') continue;
      this.block.push(line);
      await this.execute(false);
    }
    if (this.block.length > 0 && !this.isTerminal) await this.execute(true);
    this.editor.close();
    process.off('SIGINT', onSignal);
    if (this.isTerminal) await writeOut('\n');
    return this.ok;
  }

  private get ownPrompt(): string {
    return this.source.kind === 'kernel' ? '>>> ' : `${this.source.name}> `;
  }

  /** The next line. A wait for one that an interrupt has cut short carries over. */
  private read(prompt: string): Promise<string | undefined> {
    this.editor.setPrompt(prompt);
    if (this.isTerminal) this.editor.prompt();
    // Pasted lines bring their own indentation.
    const isTyping = this.isTerminal && this.unread === 0 && this.editor.line === '';
    if (isTyping && this.block.length > 0) this.editor.write(this.indent);
    return (this.nextLine ??= this.lines.next().then(({ value }) => {
      this.unread--;
      return value;
    }));
  }

  private async execute(isFinal: boolean): Promise<void> {
    const { name } = this.source;
    let question: object | undefined;
    let isAtLineStart = true;
    this.indent = '';
    this.isRunning = true;
    this.editor.setPrompt('');
    try {
      for await (const event of this.client.execute(name, this.block.join('\n'), isFinal)) {
        if (event.type === 'incomplete') return void (this.indent = event.indent);
        if (event.type === 'done') this.ok &&= event.ok;
        if (event.type === 'output')
          await writeOut(this.color ? event.text : visibleText(event.text));
        if (event.type === 'output') isAtLineStart = event.text.endsWith('\n');
        if (event.type !== 'input') continue;
        const own = (question = {});
        const answer = this.read(event.prompt);
        this.isSecret = this.isTerminal && event.isSecret;
        void answer.then((line = '\x04') => {
          if (question !== own) return undefined;
          this.endSecret();
          this.nextLine = undefined;
          return this.client.answer(name, line).catch(() => undefined);
        });
      }
    } catch (error) {
      // The server may refuse, as it does while the kernel restarts. The prompt stays open.
      if (!(error instanceof Refusal)) throw error;
      warn(error.message);
      this.ok = false;
    } finally {
      question = undefined;
      this.endSecret();
      this.isRunning = false;
    }
    this.block = [];
    if (!isAtLineStart) await writeOut('\n');
  }

  /** Shows typing again. Any part of the password that was typed before an interrupt is dropped. */
  private endSecret(): void {
    if (!this.isSecret) return;
    if (this.editor.line) this.clearLine();
    this.isSecret = false;
    void writeOut('\n');
  }

  private clearLine(): void {
    this.editor.write(null, { ctrl: true, name: 'e' });
    this.editor.write(null, { ctrl: true, name: 'u' });
  }

  /**
   * Handles Ctrl-C. It interrupts the kernel even at an empty prompt, since a save may have started
   * what is running there.
   */
  private interrupt(): void {
    const isIdle = this.editor.line === '' && this.block.length === 0;
    if (this.isRunning || isIdle)
      this.client.control(this.source.name, 'interrupt').catch(() => undefined);
    if (this.isRunning) return;
    this.block = [];
    this.clearLine();
    void writeOut('^C\n');
    void this.read(this.ownPrompt);
  }

  private async complete(line: string): Promise<CompleterResult> {
    if (line.trim() === '' && (this.block.length > 0 || this.source.kind === 'kernel'))
      return [['    '], ''];
    const { matches, start } = await this.client
      .complete(this.source.name, line)
      .catch(() => ({ matches: [], start: 0 }));
    return [matches, line.slice(start)];
  }
}
