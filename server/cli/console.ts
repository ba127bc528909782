import { createInterface, type CompleterResult } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal, type Client } from '../../shared/feed/client.ts';
import { suggest } from '../../shared/hcl/diagnostic.ts';
import { visibleText } from '../../shared/log/styled-text.ts';
import type { SourceState } from '../../shared/protocol.ts';
import { tell, wantsColor, warn, writeOut } from '../terminal/output.ts';
import { UserError } from '../user-error.ts';
import type { CommonOptions } from './options.ts';
import { withClient } from './running.ts';

const POLL_MS = 50;

export function run([name]: string[], options: CommonOptions): Promise<number> {
  return withClient(options, async (client) => {
    const { sources } = await client.state();
    const kernels = sources.filter(({ kind }) => kind === 'kernel');
    const source =
      name === undefined && kernels.length === 1
        ? kernels[0]
        : sources.find((each) => each.name === name);
    if (source?.kernel) return openPrompt(client, source, options);
    const remedy = suggest(
      name ?? '',
      kernels.map((each) => each.name),
      'Add one: kernel "py" {}',
    );
    throw new UserError(
      `${name === undefined ? 'Name a kernel' : `There is no kernel "${name}"`}. ${remedy}`,
      2,
    );
  });
}

/** Starts it if it is down, and waits until it can be spoken to. */
async function bringUp(client: Client, { name, kernel }: SourceState): Promise<void> {
  const names = [...new Set([kernel ?? name, name])];
  for (const each of names) await client.control(each, 'start');
  for (; ; await sleep(POLL_MS)) {
    const { sources } = await client.state();
    const down = sources.find(
      (each) => names.includes(each.name) && ['failed', 'stopped'].includes(each.state),
    );
    if (down) throw new UserError(`"${down.name}" is not running: ${down.detail ?? down.state}`);
    // The other apps too, so that their variables are there from the first line.
    const isComing = ({ kernel: own, state }: SourceState): boolean =>
      own === kernel && ['waiting', 'starting', 'stopping', 'backoff'].includes(state);
    if (!sources.some(isComing)) return;
  }
}

/** A prompt in a kernel, or an app's own. With input from a pipe, the exit code says whether all of it ran. */
export async function openPrompt(
  client: Client,
  source: SourceState,
  options: CommonOptions,
): Promise<number> {
  await bringUp(client, source);
  const prompt = new Prompt(client, source, wantsColor(process.stdout, options.disableColor));
  const ok = await prompt.run();
  return ok || process.stdin.isTTY ? 0 : 1;
}

class Prompt {
  private readonly isTerminal = Boolean(process.stdin.isTTY);
  private readonly editor = createInterface({
    input: process.stdin,
    output: this.isTerminal ? process.stdout : undefined,
    historySize: 1000,
    completer: (line: string, done: (error: null, result: CompleterResult) => void) =>
      void this.complete(line).then((result) => done(null, result)),
  });
  private readonly lines = this.editor[Symbol.asyncIterator]();
  private nextLine: Promise<string | undefined> | undefined;
  /** The lines so far of a block that is not finished. */
  private block: string[] = [];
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
    this.editor.on('SIGINT', () => this.interrupt());
    process.on('SIGINT', () => (this.isRunning ? this.interrupt() : this.editor.close()));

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
    return (this.nextLine ??= this.lines.next().then(({ value }) => value));
  }

  private async execute(isFinal: boolean): Promise<void> {
    const { name } = this.source;
    let question: object | undefined;
    let isAtLineStart = true;
    this.isRunning = true;
    this.editor.setPrompt('');
    try {
      for await (const event of this.client.execute(name, this.block.join('\n'), isFinal)) {
        if (event.type === 'incomplete') return;
        if (event.type === 'done') this.ok &&= event.ok;
        if (event.type === 'output')
          await writeOut(this.color ? event.text : visibleText(event.text));
        if (event.type === 'output') isAtLineStart = event.text.endsWith('\n');
        if (event.type !== 'input') continue;
        const own = (question = {});
        void this.read(event.prompt).then((line = '\x04') => {
          if (question !== own) return undefined;
          this.nextLine = undefined;
          return this.client.answer(name, line).catch(() => undefined);
        });
      }
    } catch (error) {
      // Such as a kernel that is restarting. The prompt outlives that.
      if (!(error instanceof Refusal)) throw error;
      warn(error.message);
      this.ok = false;
    } finally {
      question = undefined;
      this.isRunning = false;
    }
    this.block = [];
    if (!isAtLineStart) await writeOut('\n');
  }

  /** What the kernel is doing may have been started by a save, so an empty prompt interrupts too. */
  private interrupt(): void {
    const isIdle = this.editor.line === '' && this.block.length === 0;
    if (this.isRunning || isIdle)
      this.client.control(this.source.name, 'interrupt').catch(() => undefined);
    if (this.isRunning) return;
    this.block = [];
    this.editor.write(null, { ctrl: true, name: 'e' });
    this.editor.write(null, { ctrl: true, name: 'u' });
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
