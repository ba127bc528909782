import { createHmac, randomUUID, timingSafeEqual } from 'node:crypto';

const DELIMITER = '<IDS|MSG>';
const PROTOCOL_VERSION = '5.3';

export interface Header {
  msg_id: string;
  msg_type: string;
}

export interface Message {
  header: Header;
  parent: Partial<Header>;
  content: Record<string, unknown>;
}

/** Jupyter's messages as the frames that ZeroMQ carries, signed with the connection's key. */
export class Wire {
  readonly session = randomUUID();

  constructor(private readonly key: string) {}

  encode(
    type: string,
    content: object,
    parent: Partial<Header> = {},
  ): { id: string; frames: string[] } {
    const id = randomUUID();
    const { session } = this;
    const date = new Date().toISOString();
    const header = {
      msg_id: id,
      msg_type: type,
      session,
      username: 'jaffle',
      date,
      version: PROTOCOL_VERSION,
    };
    const parts = [header, parent, {}, content].map((part) => JSON.stringify(part));
    return { id, frames: [DELIMITER, this.sign(parts).toString(), ...parts] };
  }

  /** Decodes a message, or returns undefined if it is not signed with our key. */
  decode(frames: Buffer[]): Message | undefined {
    const start = frames.findIndex((frame) => frame.toString() === DELIMITER);
    const [signature, ...parts] = frames.slice(start + 1, start + 6);
    const expected = this.sign(parts);
    if (start < 0 || signature?.length !== expected.length || !timingSafeEqual(signature, expected))
      return undefined;
    const [header, parent, , content] = parts.map((part) => JSON.parse(part.toString()));
    return { header, parent, content };
  }

  private sign(parts: (string | Buffer)[]): Buffer {
    const hmac = createHmac('sha256', this.key);
    for (const part of parts) hmac.update(part);
    return Buffer.from(hmac.digest('hex'));
  }
}
