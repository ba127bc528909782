// This folder groups lines into records, such as an error with its stack trace, and reads their
// levels, fields and exceptions. Start here: the reader decides where records begin, from what
// head.ts and formats/ say about each line. record.ts builds the records, record-queue.ts hands
// them out in the feed's order, and record-text.ts reads what is in them. The reader's decision
// depends only on the record so far, so all readers that start at a record's first line agree.
import { isErrorLevel, rankOf, type Level } from '../log/level.ts';
import { messageBeforeFrames, paragraph } from './blocks.ts';
import type { Block, Head, Line } from './format.ts';
import type { InHouseFormat } from './formats/in-house.ts';
import { isContinuation, isFrame, isTrailer } from './grammar.ts';
import { headOf } from './head.ts';
import { MAX_RECORD_LINES, SILENCE_MS } from './limits.ts';
import { prefixOf, type Prefix } from './prefix.ts';

const MAX_BLANK_LINES = 2;

/** The end of an object or a list that was printed over several lines. */
const CLOSER = /^"?[}\])][}\]),; {]*(?:$|[\w"[])/;

const HEADING = /^(?!Fail|Usage|usage)[A-Za-z][a-z]+(?: [a-z]+){0,3}:$/;

/** Loggers on the JVM and .NET print the exception of a warning on the next line. */
const QUALIFIED_EXCEPTION = /^(?:\w+\.){1,20}[A-Z][\w$]*(?::|$)/;

function indentOf(text: string): number {
  let count = 0;
  for (let code; (code = text.charCodeAt(count)) === 0x20 || code === 0x09;) count++;
  return count === text.length ? -1 : count;
}

function headIn(
  text: string,
  indent: number,
  inHouse: InHouseFormat | undefined,
): Head | undefined {
  const usual = indent < 0 ? undefined : headOf(text, indent);
  return inHouse ? inHouse.headOf(text, usual) : usual;
}

/** Whether a line starts a record whatever came before it. A reader can begin there. */
export function startsRecord(written: string, inHouse?: InHouseFormat): boolean {
  const text = written.slice(prefixOf(written)?.length);
  const head = headIn(text, indentOf(text), inHouse);
  return head?.isCertain === true && !head.isSequel;
}

/** Reads the lines of one stream of one source, in order and without their colours. */
export class RecordReader {
  /** The level that the present record states, if it does. A later line may supply it. */
  level: Level | undefined;
  /** Whether the present record's next lines may well change its level. */
  needsMore = false;
  private count = 0;
  private lastTime = 0;
  private prefix: Prefix | undefined;
  /** The record's first line. */
  private text = '';
  private indent = 0;
  private head: Head | undefined;
  private block: Block | undefined;
  private isClosed = true;
  private expectsException = false;
  private hasFrames = false;
  /** How many blank lines the record currently ends with. */
  private blanks = 0;

  constructor(private readonly inHouse?: InHouseFormat) {}

  /** Whether any line could still join the present record. */
  get isOpen(): boolean {
    return !this.isClosed && this.count < MAX_RECORD_LINES;
  }

  /** Makes the next line start a record. */
  close(): void {
    this.isClosed = true;
  }

  /** Reads the next line, and returns whether it starts a record. */
  read(written: string, time: number): boolean {
    const prefix = prefixOf(written);
    const text = prefix ? written.slice(prefix.length) : written;
    const indent = indentOf(text);
    const head = headIn(text, indent, this.inHouse);
    const mayJoin =
      this.isOpen &&
      time - this.lastTime < SILENCE_MS &&
      (prefix ? prefix.service === this.prefix?.service : (this.prefix?.isOptional ?? true));
    this.lastTime = time;
    if (mayJoin && this.takes(text, indent, head)) return false;

    this.count = 1;
    this.prefix = prefix;
    this.text = text;
    this.indent = indent;
    this.head = head;
    this.level = head?.level;
    this.needsMore = head?.needsMore ?? false;
    this.block = head?.block?.() ?? (head && blockAfterColon(text, head));
    this.expectsException = head?.kind === 'entry';
    this.hasFrames = false;
    this.blanks = 0;
    // A stray indented line takes no others. What is left of a record that was cut is then the same
    // for a reader who never saw its start.
    this.isClosed = head ? head.kind === 'data' : indent !== 0;
    return true;
  }

  private takes(text: string, indent: number, head: Head | undefined): boolean {
    if (head?.isCertain && !(head.isSequel && this.takesSequel(head))) return false;
    // No block may hide an error in a record that says it is none.
    const isHarmless = this.level !== undefined && !isErrorLevel(this.level);
    if (
      isHarmless &&
      isErrorLevel(head?.level) &&
      head?.kind !== 'exception' &&
      !this.head?.takesAll
    )
      return false;
    const line: Line = { text, indent, head, isFrame: indent >= 0 && isFrame(text) };
    const verdict = head?.isSequel ? 'in' : this.block?.(line);
    if (verdict === 'done') this.block = undefined;
    const isClaimed = verdict !== undefined && verdict !== 'done';
    if (!isClaimed && !this.followsOn(line)) return false;

    this.count++;
    this.isClosed = verdict === 'last';
    this.blanks = indent < 0 ? this.blanks + 1 : 0;
    this.hasFrames ||= line.isFrame;
    if (line.isFrame || head?.kind === 'exception') this.expectsException = false;
    if (!isClaimed && head?.kind === 'exception')
      this.block = head.block?.() ?? blockAfterColon(text, head);
    else if (!isClaimed && this.isExplainedBy(line))
      this.block ??= /(?:Error|Exception)\]?: /.test(this.text)
        ? messageBeforeFrames()
        : paragraph();
    const stated = isClaimed && verdict !== 'in' && verdict !== 'last' ? verdict : undefined;
    this.level ??= stated ?? head?.level ?? (line.isFrame ? 'error' : undefined);
    if (this.level) this.needsMore = false;
    return true;
  }

  private takesSequel({ level }: Head): boolean {
    return this.head !== undefined && (level === undefined || level === this.level);
  }

  /** The general rules, for a line that no block has claimed. */
  private followsOn(line: Line): boolean {
    const { text, indent, head } = line;
    const isTrouble = this.level !== undefined && rankOf(this.level) >= rankOf('warning');
    if (this.head?.takesAll && (isErrorLevel(this.level) || head?.kind !== 'exception'))
      return true;
    if (indent < 0) return isTrouble && this.blanks < MAX_BLANK_LINES;
    if (isTrouble && isTrailer(text)) return true;
    if (this.hasFrames && this.blanks > 0) return false;
    if (head?.kind === 'exception' && this.takesException(line)) return true;
    // A numbered line of source may also be how Bun begins a crash.
    if (head?.needsMore && this.count === 1 && !isErrorLevel(this.level)) return false;
    if ((isTrouble && isContinuation(text)) || this.isExplainedBy(line)) return true;
    if (head) return false;
    if (line.isFrame || indent > this.indent) return this.blanks === 0 || this.isSpacious;
    return CLOSER.test(text) && (this.count > 1 || /[{[(]$/.test(this.text));
  }

  /** Whether a line is a heading such as "Possible solutions:", between an error and its stack. */
  private isExplainedBy({ text, head }: Line): boolean {
    return (
      !head &&
      !this.hasFrames &&
      isErrorLevel(this.level) &&
      HEADING.test(text) &&
      !isContinuation(text) &&
      !isTrailer(text)
    );
  }

  /** A logger's warning is over at a blank line. Errors and compilers' warnings have paragraphs. */
  private get isSpacious(): boolean {
    return isErrorLevel(this.level) || (this.level === 'warning' && this.head?.kind === 'notice');
  }

  /**
   * Whether an exception's first line joins this record. An error must never be hidden in a
   * harmless record, so this is false when in doubt.
   */
  private takesException({ text, indent }: Line): boolean {
    const isInside = indent > this.indent;
    if (isErrorLevel(this.level)) return isInside || this.expectsException;
    if (this.level === undefined) return isInside && this.needsMore;
    if (this.blanks > 0 || this.head?.kind !== 'entry') return false;
    if (this.level !== 'warning') return indent >= this.indent + 4 && this.count > 1;
    return indent >= this.indent + 4 || (this.expectsException && QUALIFIED_EXCEPTION.test(text));
  }
}

/** A message that ends in a colon goes on in the next lines. */
function blockAfterColon(text: string, { kind }: Head): Block | undefined {
  if (kind === 'data' || text[text.length - (text[text.length - 1] === ' ' ? 2 : 1)] !== ':')
    return undefined;
  return kind === 'exception' ? messageBeforeFrames() : paragraph();
}
