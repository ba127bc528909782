export interface Point {
  x: number;
  y: number;
}

export const WINDOW = { width: 1440, height: 900 };

/** The little that a journey needs of a browser. Its input is real, so it counts as the user's gesture. */
export interface Tab {
  goto(url: string): Promise<void>;
  /** Runs a function in the page. Its argument and result travel as JSON. */
  evaluate<Result, Argument = undefined>(
    script: (argument: Argument) => Result,
    argument?: Argument,
  ): Promise<Result>;
  click(at: Point): Promise<void>;
  drag(from: Point, to: Point): Promise<void>;
  wheel(at: Point, deltaY: number): Promise<void>;
  type(text: string): Promise<void>;
  /** Presses a letter with Ctrl, or with Cmd on macOS. */
  shortcut(letter: string): Promise<void>;
  screenshot(): Promise<Buffer>;
}

/** Takes note of something to undo when the test ends. */
export type Defer = (cleanUp: () => unknown) => void;
