// While a server restarts, its callers log that their connections are refused, and a proxy answers
// 502. Those problems are over once the server is back, although nobody says so.
import { RecordText } from '../records/record-text.ts';
import type { LogRecord } from '../records/record.ts';
import { requestIn } from './occurrence.ts';
import type { Entry, ProblemList } from './problem-list.ts';

const REFUSED = /ECONNRE(?:FUSED|SET)|[Cc]onnection (?:refused|reset)/;

/** An address of this machine, as Node, Go, Python's HTTP clients and libpq write it. */
const LOCAL_PORT = /(?:localhost|127\.0\.0\.1|0\.0\.0\.0|::1)(?:\]?:|['")]*, port[= ])(\d{1,5})\b/;

/** The port of this machine that has refused or dropped a connection, if that is what a message says. */
export function refusedPortIn(message: string): number | undefined {
  const port = REFUSED.test(message) ? LOCAL_PORT.exec(message)?.[1] : undefined;
  return port ? Number(port) : undefined;
}

/**
 * A watcher says when it reloads, but not when the server listens again. So what the source prints
 * for this long after a start or a reload, errors apart, is taken as a sign that it has come up.
 */
const COMING_UP_MS = 15_000;

/** One source's port, and when it last came up there. */
export class ServedPort {
  private port: number | undefined;
  private beganAt = -Infinity;
  private sinceSeq = 0;

  started(port: number | undefined, seq: number, time: number): void {
    this.port = port;
    this.reloaded(seq, time);
  }

  reloaded(seq: number, time: number): void {
    this.beganAt = time;
    this.cameUp(seq);
  }

  /** Takes a record that is no error. */
  printed(seq: number, time: number): void {
    if (time - this.beganAt < COMING_UP_MS) this.cameUp(seq);
  }

  cameUp(seq: number): void {
    this.sinceSeq = Math.max(this.sinceSeq, seq);
  }

  /** Whether the source has come up on this port since the line with this number. */
  isBack(port: number, seq: number): boolean {
    return port === this.port && this.sinceSeq > seq;
  }
}

/** One source's problems that are a 502. Each goes when the same request succeeds. */
export class BadGateways {
  /** The path of each one's request. */
  private readonly paths = new Map<Entry, string>();

  constructor(private readonly list: ProblemList) {}

  /** Takes the problem of a 5xx line, and keeps it if it is a 502. */
  add(entry: Entry): void {
    const path = /(\/\S*) answered 502$/.exec(entry.message)?.[1];
    if (path) this.paths.set(entry, path);
    for (const each of this.paths.keys())
      if (!this.list.entries.includes(each)) this.paths.delete(each);
  }

  /** Takes a record that is no error. */
  read({ lines }: LogRecord): void {
    if (this.paths.size === 0) return;
    for (const [entry, path] of this.paths) {
      if (!lines[0]?.includes(path)) continue;
      const request = requestIn(new RecordText(lines));
      if (request.replace(/ [23]\d\d$/, '') !== entry.message.replace(/ 502$/, '')) continue;
      this.list.remove((each) => each === entry);
      this.paths.delete(entry);
    }
  }
}
