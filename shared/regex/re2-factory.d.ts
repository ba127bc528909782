/** re2-wasm's script as a function; vite.config.ts makes it. */
declare module 'virtual:re2-factory' {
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

  export default function createRe2(options: {
    wasmBinary: Uint8Array;
    print(message: string): void;
    printErr(message: string): void;
  }): Re2Module;
}
