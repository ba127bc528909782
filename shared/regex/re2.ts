export interface WrappedRE2 {
  ok(): boolean;
  error(): string;
  /** `start` and `index` count code points. `index` is -1 if nothing matches. */
  match(
    input: string,
    start: number,
    withGroups: boolean,
  ): { match: string; index: number; groups: (string | undefined)[] };
  delete(): void;
}

export interface Re2Module {
  WrappedRE2: new (
    pattern: string,
    ignoreCase: boolean,
    multiline: boolean,
    dotAll: boolean,
  ) => WrappedRE2;
}

/** The two files of re2-wasm that make an instance. */
export interface Re2Files {
  script: string;
  binary: Uint8Array;
}

/**
 * The script makes one instance for good, and hooks itself into whichever host it detects. As a
 * function that sees no host, it runs anywhere and can replace a dead instance. Its decoder must keep
 * a leading U+FEFF, or a match that starts with one comes back short.
 */
export function createRe2({ script, binary }: Re2Files): Re2Module {
  const body = `var process, require, module, window, importScripts, print, read, quit, __dirname;
    var TextDecoder = class extends globalThis.TextDecoder {
      constructor(label) { super(label, { ignoreBOM: true }); }
    };
    ${script}
    return Module;`;
  const silent = (): void => undefined;
  return new Function('Module', body)({ wasmBinary: binary, print: silent, printErr: silent });
}
