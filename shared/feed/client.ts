import type { ErrorBody, FeedEvent, ProjectState, SourceAction } from '../protocol.ts';
import { EventDecoder } from './events.ts';

export interface Endpoint {
  /** Such as `http://127.0.0.1:4747`. */
  url: string;
  token?: string;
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

/** The HTTP API, for the page, its worker and the command line alike. */
export class Client {
  constructor(private readonly endpoint: Endpoint) {}

  async state(): Promise<ProjectState> {
    // Answers come from our own server, which has the same types.
    return (await (await this.request('/api/state')).json()) as ProjectState;
  }

  async control(name: string, action: SourceAction): Promise<void> {
    await this.request(`/api/sources/${encodeURIComponent(name)}/${action}`, { method: 'POST' });
  }

  /** The feed after a sequence number, in batches, until the server ends it. */
  feed(after: number, signal?: AbortSignal): AsyncGenerator<FeedEvent[]> {
    return this.events(`/api/feed?after=${after}`, signal);
  }

  /** Up to `limit` lines that come before a sequence number, oldest first. */
  async history(before: number, limit: number): Promise<FeedEvent[]> {
    const batches: FeedEvent[][] = [];
    for await (const batch of this.events(`/api/history?before=${before}&limit=${limit}`)) {
      batches.push(batch);
    }
    return batches.flat();
  }

  private async *events(path: string, signal?: AbortSignal): AsyncGenerator<FeedEvent[]> {
    const reader = (await this.request(path, { signal })).body?.getReader();
    const decoder = new EventDecoder();
    for (let read = await reader?.read(); read?.value; read = await reader?.read()) {
      yield decoder.decode(read.value);
    }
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
