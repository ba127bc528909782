import { SvelteMap } from 'svelte/reactivity';
import type { WrittenPlace } from '../../shared/records/places.ts';

/** The places that rows ask about within this time go to the server together. */
const BATCH_MS = 80;

/**
 * The most places that wait to be asked about, which is what the server takes at once. Beyond that
 * the oldest are dropped, as they have scrolled away.
 */
const MAX_WAITING = 500;
const MAX_KNOWN = 5000;

/** A file may be made or deleted, so a row that is drawn this much later asks again. */
const FRESH_MS = 30_000;

type FindFiles = (source: string, places: WrittenPlace[]) => Promise<(string | null)[]>;

/** Which of the paths in the log are files of the project. Only the server knows, and it is asked sparingly. */
export class PlaceLinks {
  private readonly files = new SvelteMap<string, string | null>();
  private readonly askedAt = new Map<string, number>();
  private readonly waiting = new Map<string, { source: string; place: WrittenPlace }>();
  private isBusy = false;

  constructor(private readonly findFiles: FindFiles) {}

  /** The file's whole path, once it is known. An effect that calls this runs again then. */
  fileOf(source: string, { path, name }: WrittenPlace): string | undefined {
    // The function's name matters only where a frame has no folder, as in Java.
    const place = { path, name: path.includes('/') ? undefined : name };
    const key = JSON.stringify([source, place]);
    if (Date.now() - (this.askedAt.get(key) ?? -Infinity) > FRESH_MS) this.ask(key, source, place);
    return this.files.get(key) ?? undefined;
  }

  private ask(key: string, source: string, place: WrittenPlace): void {
    this.waiting.set(key, { source, place });
    if (this.waiting.size > MAX_WAITING) this.waiting.delete(firstKey(this.waiting));
    this.schedule();
  }

  private schedule(): void {
    if (this.isBusy || this.waiting.size === 0) return;
    this.isBusy = true;
    setTimeout(async () => {
      const sources = new Set([...this.waiting.values()].map(({ source }) => source));
      for (const source of sources) await this.send(source);
      this.isBusy = false;
      this.schedule();
    }, BATCH_MS);
  }

  private async send(source: string): Promise<void> {
    const batch = [...this.waiting].filter(([, asked]) => asked.source === source);
    const places = batch.map(([, { place }]) => place);
    for (const [key] of batch) {
      this.waiting.delete(key);
      this.askedAt.set(key, Date.now());
    }
    // While the server is away, the paths stay plain text.
    const found = await this.findFiles(source, places).catch(() => undefined);
    for (const [index, [key]] of batch.entries()) {
      if (found) this.files.set(key, found[index] ?? null);
    }
    while (this.askedAt.size > MAX_KNOWN) {
      const oldest = firstKey(this.askedAt);
      this.askedAt.delete(oldest);
      this.files.delete(oldest);
    }
  }
}

const firstKey = (map: Map<string, unknown>): string => map.keys().next().value ?? '';
