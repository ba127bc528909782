import type { Client } from './client.ts';

/**
 * The most text sent in one request. It is within the limit on a body, whatever the characters are.
 */
const MAX_BATCH = /^[^]{1,100000}/u;

/** Sends keystrokes to a process, one request at a time, so that they arrive in order. */
export class Typist {
  private pending = '';
  private sending = Promise.resolve();

  constructor(
    private readonly client: Client,
    private readonly name: string,
  ) {}

  /** Resolves when the text has been sent. What is typed between two runs is dropped. */
  type(text: string): Promise<void> {
    this.pending += text;
    return (this.sending = this.sending.then(async () => {
      for (let batch; (batch = MAX_BATCH.exec(this.pending)?.[0]);) {
        this.pending = this.pending.slice(batch.length);
        await this.client.input(this.name, batch).catch(() => undefined);
      }
    }));
  }
}
