export interface WatchSpec {
  /** Where relative patterns start. */
  directory: string;
  patterns: string[];
  ignorePatterns: string[];
  debounceMs: number;
  throttleMs: number;
  map: { from: string; to: string }[];
}
