import { streamKey } from '../../../shared/log/chunk.ts';
import { visibleText } from '../../../shared/log/styled-text.ts';
import type { UnfinishedLine } from '../../../shared/protocol.ts';
import { REDACTED } from '../../../shared/log/redacted.ts';
import { chunkIn, frameOf, headerOf, type Frame } from '../frame.ts';
import type { SecretScreen } from './secret-screen.ts';
import { KEY_OPENING, privateKeysIn } from './shapes.ts';

interface Screened {
  frame: Frame;
  stream: string;
  endsInKey: boolean;
  /**
   * How many values the screen knew at the time. Values are only ever added, so a different count
   * means that this result is stale.
   */
  known: number;
}

/** Viewers who follow the live feed are given the same frames, which are screened once for all. */
const shared = new WeakMap<Frame, Screened>();

/** Screens the feed for one reader. Frames must come in order, because a key can span several. */
export class ScreenedFeed {
  /** The streams that are in the middle of a private key. */
  private readonly inKey = new Set<string>();

  constructor(
    private readonly screen: SecretScreen,
    /** Whether screening is on. It is asked each time, so that a reload applies at once. */
    private readonly isOn: () => boolean,
  ) {}

  frame(frame: Frame): Frame {
    if (!this.isOn()) return frame;
    const ready = shared.get(frame);
    const isUsable = ready?.known === this.screen.values.size && !this.inKey.has(ready.stream);
    const screened = isUsable ? ready : this.screenAfresh(frame);
    if (!screened) return frame;
    if (screened.endsInKey) this.inKey.add(screened.stream);
    else this.inKey.delete(screened.stream);
    return screened.frame;
  }

  unfinished(line: UnfinishedLine): UnfinishedLine {
    if (!this.isOn()) return line;
    const text = this.inKey.has(streamKey(line)) ? REDACTED : this.screen.unfinished(line.text);
    return { ...line, text };
  }

  private screenAfresh(frame: Frame): Screened | undefined {
    const header = headerOf(frame);
    if (!header) return undefined;
    const stream = streamKey(header);
    const opening = this.inKey.has(stream) ? `${KEY_OPENING}\n` : '';
    const chunk = opening || !this.screen.isClean(frame.bytes) ? chunkIn(frame) : undefined;
    if (!chunk) {
      const clean = { frame, stream, endsInKey: false, known: this.screen.values.size };
      shared.set(frame, clean);
      return clean;
    }
    const whole = opening + chunk.text;
    const text = this.screen.text(whole).slice(opening.length);
    const screened = {
      frame: text === chunk.text ? frame : frameOf({ ...chunk, text }),
      stream,
      endsInKey: whole.includes('PRIVATE KEY') && privateKeysIn(visibleText(whole)).isOpen,
      known: this.screen.values.size,
    };
    if (!opening) shared.set(frame, screened);
    return screened;
  }
}
