import type { Completion, ConsoleEvent } from '../../shared/protocol.ts';
import type { KernelSession } from './session.ts';
import type { Message } from './wire.ts';

/** The question that each kernel is waiting to have answered. */
const questions = new WeakMap<KernelSession, Message>();

const textOf = (value: unknown): string => (typeof value === 'string' ? value : '');

function eventFor({ header, content }: Message): ConsoleEvent | undefined {
  switch (header.msg_type) {
    case 'stream':
      return { type: 'output', text: textOf(content.text) };
    case 'execute_result':
    case 'display_data':
      return { type: 'output', text: `${textOf(Object(content.data)['text/plain'])}\n` };
    case 'error':
      return { type: 'output', text: `${[content.traceback].flat().join('\n')}\n` };
    case 'input_request':
      return { type: 'input', prompt: textOf(content.prompt), isSecret: content.password === true };
    default:
      return undefined;
  }
}

/** A person's prompt in a kernel: Python, or with `app`, whatever that app makes of a line. */
export class KernelConsole {
  constructor(
    private readonly session: KernelSession,
    private readonly kernel: string,
    private readonly app?: string,
  ) {}

  /**
   * Runs what was typed. Unless `isFinal` is set, incomplete code is not run, and is reported as
   * such.
   */
  async run(typed: string, isFinal: boolean, emit: (event: ConsoleEvent) => void): Promise<void> {
    const { session, app } = this;
    const { client } = session;
    const translated =
      app === undefined
        ? { value: typed }
        : await session.ask(app, 'translate', { command: typed });
    if (translated.failure) {
      emit({ type: 'output', text: `${translated.failure}\n` });
      return emit({ type: 'done', ok: false });
    }
    const code = textOf(translated.value);
    if (!isFinal) {
      const { status, indent } = await client.request('shell', 'is_complete_request', { code });
      if (status === 'incomplete') return emit({ type: 'incomplete', indent: textOf(indent) });
    }

    const running = client.execute(
      { code, silent: false, store_history: true, allow_stdin: true },
      (message) => {
        if (message.header.msg_type === 'input_request') questions.set(session, message);
        const event = eventFor(message);
        if (event) emit(event);
      },
    );
    const { status, payload } = await session
      .whileBusy(app ?? this.kernel, running)
      .finally(() => questions.delete(session));
    // What `name?` asks for comes as a page.
    const extras = Array.isArray(payload) ? payload : [];
    for (const { data } of extras.filter(({ source }) => source === 'page'))
      emit({ type: 'output', text: `${textOf(data?.['text/plain'])}\n` });
    emit({ type: 'done', ok: status === 'ok' });
  }

  /** Answers the kernel's request for input. Returns false if there was none. */
  answer(text: string): boolean {
    const question = questions.get(this.session);
    if (question) this.session.client.answer(question, text);
    return questions.delete(this.session);
  }

  /** The completions for the end of `text`. */
  async complete(text: string): Promise<Completion> {
    const { session, app } = this;
    // A busy kernel is not asked, since it would answer only after what is running, when that is of
    // no use.
    if (session.busyWith !== undefined) return { matches: [], start: text.length };
    const { value } =
      app === undefined ? { value: null } : await session.ask(app, 'complete', { text });
    if (Array.isArray(value)) return { matches: value.map(String), start: 0 };

    // Jupyter counts code points.
    const letters = [...text];
    const reply = await session.client.request('shell', 'complete_request', {
      code: text,
      cursor_pos: letters.length,
    });
    const matches = Array.isArray(reply.matches) ? reply.matches.map(String) : [];
    return { matches, start: letters.slice(0, Number(reply.cursor_start)).join('').length };
  }
}
