// This folder is how readers talk to the server. Start here: `Client` has the calls of the HTTP
// API. events.ts encodes the feed's events for the server and decodes them for the client.
// control.ts and typist.ts use the client to act on several sources in order, and to send
// keystrokes.

import type { WrittenFilter } from '../filters/written-filter.ts';
import type { SeqRange } from '../log/chunk.ts';
import type { Problem, ProblemDetails } from '../problems/problem.ts';
import type {
  Completion,
  ConsoleEvent,
  ErrorBody,
  FeedEvent,
  ProjectState,
  SearchPlan,
  Share,
  SourceAction,
} from '../protocol.ts';
import type { WrittenPlace } from '../records/places.ts';
import type { Narrowing } from '../search/narrowing.ts';
import { EventDecoder } from './events.ts';

/**
 * How long to wait for the state or the problems. A server that has been suspended with Ctrl-Z
 * accepts connections, and never answers.
 */
const STATE_TIMEOUT_MS = 8000;

/**
 * A feed that is silent for this long has lost its connection, since the server sends its state
 * every few seconds.
 */
const SILENCE_MS = 20_000;

export interface Endpoint {
  /** Such as `http://127.0.0.1:4747`. */
  url: string;
  token?: string;
}

export interface FeedOptions {
  signal?: AbortSignal;
  /** An id shared by one browser's tabs, which can hold only a few connections between them. */
  browser?: string;
  /** Ends the feed once it has caught up, instead of waiting for new lines. */
  once?: boolean;
}

/** The server answered, and the answer was no. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const sourcePath = (name: string, rest: string): string =>
  `/api/sources/${encodeURIComponent(name)}/${rest}`;

const READ_BYTES = 256 * 1024;

/** Yields a response's bytes. It uses a reader, because Safari cannot iterate over a body. */
async function* bytesOf(response: Response): AsyncGenerator<Uint8Array> {
  const reader = response.body?.getReader();
  for (let read = await reader?.read(); read?.value; read = await reader?.read()) yield read.value;
}

/**
 * Like `bytesOf`, but each piece overwrites the last, so that reading the feed makes little
 * garbage. Safari cannot do this, and falls back to `bytesOf`.
 */
async function* reusedBytesOf(response: Response): AsyncGenerator<Uint8Array> {
  let reader;
  try {
    reader = response.body?.getReader({ mode: 'byob' });
  } catch {
    return yield* bytesOf(response);
  }
  for (let read = await reader?.read(new Uint8Array(READ_BYTES)); read?.value && !read.done;) {
    yield read.value;
    read = await reader?.read(new Uint8Array(read.value.buffer));
  }
}

/** The HTTP API, for the page, its worker and the command line alike. */
export class Client {
  /**
   * With `keepsBytes`, large chunks stay encoded, which saves memory in a reader that holds them.
   */
  constructor(
    private readonly endpoint: Endpoint,
    private readonly keepsBytes = false,
  ) {}

  async state(): Promise<ProjectState> {
    // Answers come from our own server, which has the same types.
    return (await (
      await this.request('/api/state', { signal: AbortSignal.timeout(STATE_TIMEOUT_MS) })
    ).json()) as ProjectState;
  }

  async control(name: string, action: SourceAction | 'interrupt'): Promise<void> {
    await this.request(sourcePath(name, action), { method: 'POST' });
  }

  async input(name: string, body: string): Promise<void> {
    await this.request(sourcePath(name, 'input'), { method: 'POST', body });
  }

  async resize(name: string, columns: number, rows: number): Promise<void> {
    await this.request(sourcePath(name, `resize?columns=${columns}&rows=${rows}`), {
      method: 'POST',
    });
  }

  /** A process's output as it writes it, from a little way back, until it ends for good. A reader that `isPassive` is no terminal, and answers no questions. */
  async terminal(
    name: string,
    signal?: AbortSignal,
    isPassive = false,
  ): Promise<AsyncGenerator<Uint8Array>> {
    return bytesOf(
      await this.request(sourcePath(name, isPassive ? 'terminal?passive' : 'terminal'), { signal }),
    );
  }

  /** Runs a line in a kernel or an app. Unless `isFinal`, one that is only the start of a block is not run. */
  async *execute(name: string, body: string, isFinal: boolean): AsyncGenerator<ConsoleEvent> {
    const response = await this.request(sourcePath(name, isFinal ? 'execute?final' : 'execute'), {
      method: 'POST',
      body,
    });
    const decoder = new TextDecoder();
    let rest = '';
    for await (const bytes of bytesOf(response)) {
      const lines = (rest + decoder.decode(bytes, { stream: true })).split('\n');
      rest = lines.pop() ?? '';
      for (const line of lines) if (line) yield JSON.parse(line);
    }
  }

  /** Gives running code the input that it has asked for. */
  async answer(name: string, body: string): Promise<void> {
    await this.request(sourcePath(name, 'answer'), { method: 'POST', body });
  }

  async complete(name: string, body: string): Promise<Completion> {
    return (await (
      await this.request(sourcePath(name, 'complete'), { method: 'POST', body })
    ).json()) as Completion;
  }

  /** The feed after a sequence number, in batches, until the server ends it. It throws if that goes silent. */
  async *feed(
    after: number,
    { signal, browser, once }: FeedOptions = {},
  ): AsyncGenerator<FeedEvent[]> {
    const path = `/api/feed?after=${after}${browser ? `&browser=${browser}` : ''}${once ? '&once=1' : ''}`;
    const request = new AbortController();
    const abort = (): void => request.abort();
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    let silence = setTimeout(abort, SILENCE_MS);
    try {
      for await (const events of this.events(path, request.signal)) {
        // The time that the reader takes is not the server's silence.
        clearTimeout(silence);
        yield events;
        silence = setTimeout(abort, SILENCE_MS);
      }
    } finally {
      clearTimeout(silence);
      signal?.removeEventListener('abort', abort);
      abort();
    }
  }

  /** Fetches the viewers' links. With `revoke`, the old ones are replaced first. */
  async share(revoke = false): Promise<Share> {
    const response = await (revoke
      ? this.request('/api/share/revoke', { method: 'POST' })
      : this.request('/api/share'));
    return (await response.json()) as Share;
  }

  /** Opens the dashboard to the network, or closes it and disconnects those who came that way. */
  async setOpenToNetwork(isOpen: boolean): Promise<Share> {
    const path = isOpen ? '/api/share/open' : '/api/share/close';
    return (await (await this.request(path, { method: 'POST' })).json()) as Share;
  }

  async problems(): Promise<ProblemDetails[]> {
    const signal = AbortSignal.timeout(STATE_TIMEOUT_MS);
    return (await (await this.request('/api/problems', { signal })).json()) as ProblemDetails[];
  }

  /** A problem that has gone meanwhile is passed over. */
  async dismiss(problems: Problem[]): Promise<void> {
    for (const { firstSeq } of problems)
      await this.request(`/api/problems/${firstSeq}/dismiss`, { method: 'POST' }).catch((error) => {
        if (!(error instanceof Refusal && error.status === 404)) throw error;
      });
  }

  /** For each place in a source's log, the whole path of the project's file that it means, if any. */
  async files(source: string, places: WrittenPlace[]): Promise<(string | null)[]> {
    const body = JSON.stringify({ source, places });
    return (await (await this.request('/api/places', { method: 'POST', body })).json()) as (
      string | null
    )[];
  }

  async saveFilter(filter: WrittenFilter): Promise<void> {
    await this.request('/api/filters', { method: 'POST', body: JSON.stringify(filter) });
  }

  /** Up to `limit` lines that come before a sequence number, oldest first. */
  async history(before: number, limit: number): Promise<FeedEvent[]> {
    const batches: FeedEvent[][] = [];
    for await (const batch of this.events(`/api/history?before=${before}&limit=${limit}`)) {
      batches.push(batch);
    }
    return batches.flat();
  }

  async searchPlan(signal?: AbortSignal): Promise<SearchPlan> {
    return (await (await this.request('/api/search', { signal })).json()) as SearchPlan;
  }

  /** The chunks of one of a plan's ranges that may have a match, and those round them. */
  search(range: SeqRange, narrowing: Narrowing, signal?: AbortSignal): AsyncGenerator<FeedEvent[]> {
    return this.events('/api/search', signal, JSON.stringify({ ...range, narrowing }));
  }

  /** Like `search`, but returns the events as undecoded bytes. */
  async searchBytes(range: SeqRange, narrowing: Narrowing): Promise<Uint8Array> {
    const body = JSON.stringify({ ...range, narrowing });
    return new Uint8Array(
      await (await this.request('/api/search', { method: 'POST', body })).arrayBuffer(),
    );
  }

  /** Returns once the edits made so far have had their effect on these sources, or on any. */
  async settle(names: string[], signal?: AbortSignal): Promise<void> {
    await this.request('/api/settle', { method: 'POST', body: JSON.stringify(names), signal });
  }

  /** Lines `from` to `to`, however many requests that takes. */
  async between({ from, to }: SeqRange): Promise<FeedEvent[]> {
    let events: FeedEvent[] = [];
    for (let before = to + 1; before > from;) {
      const page = await this.history(before, before - from);
      events = page.concat(events);
      before = page[0]?.type === 'chunk' ? page[0].data.seq : 0;
    }
    return events;
  }

  private async *events(
    path: string,
    signal?: AbortSignal,
    body?: string,
  ): AsyncGenerator<FeedEvent[]> {
    const decoder = new EventDecoder(this.keepsBytes);
    const read = this.keepsBytes ? reusedBytesOf : bytesOf;
    for await (const bytes of read(
      await this.request(path, { signal, body, method: body ? 'POST' : 'GET' }),
    ))
      yield [...decoder.decode(bytes)];
  }

  private async request(
    path: string,
    options: { method?: string; body?: string; signal?: AbortSignal } = {},
  ): Promise<Response> {
    const { url, token } = this.endpoint;
    const headers: Record<string, string> = token ? { Authorization: `Bearer ${token}` } : {};
    const response = await fetch(url + path, { ...options, headers });
    if (response.ok) return response;
    const body = (await response.json().catch(() => ({}))) as Partial<ErrorBody>;
    throw new Refusal(response.status, body.error ?? `The server answered ${response.status}.`);
  }
}
