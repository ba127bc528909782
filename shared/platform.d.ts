// The parts of the web platform that both Node and browsers provide, and that shared code may use.
// Only this folder's own type check sees this file; the server and the page have the full types.

declare function setTimeout(callback: () => void, milliseconds?: number): number;
declare function clearTimeout(timer: number | undefined): void;
declare const performance: { now(): number };

declare class TextDecoder {
  constructor(label?: string, options?: { fatal?: boolean; ignoreBOM?: boolean });
  decode(bytes?: Uint8Array, options?: { stream?: boolean }): string;
}

declare class TextEncoder {
  encode(text: string): Uint8Array;
}

declare function atob(base64: string): string;
declare function btoa(binary: string): string;

interface AbortSignal {
  readonly aborted: boolean;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

declare class AbortController {
  readonly signal: AbortSignal;
  abort(): void;
}

declare const AbortSignal: { timeout(milliseconds: number): AbortSignal };

interface Response {
  readonly ok: boolean;
  readonly status: number;
  readonly body: {
    getReader(options: { mode: 'byob' }): {
      read(
        into: Uint8Array<ArrayBuffer>,
      ): Promise<{ done: boolean; value?: Uint8Array<ArrayBuffer> }>;
    };
    getReader(): { read(): Promise<{ done: boolean; value?: Uint8Array }> };
  } | null;
  text(): Promise<string>;
  arrayBuffer(): Promise<ArrayBuffer>;
  json(): Promise<unknown>;
}

declare function fetch(
  url: string,
  options: {
    method?: string;
    headers?: Record<string, string>;
    body?: string;
    signal?: AbortSignal;
  },
): Promise<Response>;
