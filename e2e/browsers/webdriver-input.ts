import type { Point, Tab } from './tab.ts';

/** WebDriver's code for the key that shortcuts use: Cmd on macOS, and Ctrl elsewhere. */
const MODIFIER = process.platform === 'darwin' ? '\uE03D' : '\uE009';

/** A tab's mouse and keyboard as W3C actions, which WebDriver and WebDriver BiDi spell alike. */
export function webDriverInput(
  perform: (sources: object[]) => Promise<void>,
): Pick<Tab, 'click' | 'drag' | 'wheel' | 'type' | 'shortcut'> {
  const act = (type: string, actions: object[]) => perform([{ type, id: type, actions }]);
  const move = (to: Point) => ({ type: 'pointerMove', ...to });
  const [down, up] = ['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 }));
  const stroke = (value: string, ...meanwhile: object[]) => [
    { type: 'keyDown', value },
    ...meanwhile,
    { type: 'keyUp', value },
  ];
  return {
    click: (at) => act('pointer', [move(at), down, up]),
    drag: (from, to) => act('pointer', [move(from), down, move(to), up]),
    wheel: (at, deltaY) => act('wheel', [{ type: 'scroll', ...at, deltaX: 0, deltaY }]),
    type: (text) =>
      act(
        'key',
        [...text].flatMap((letter) => stroke(letter)),
      ),
    shortcut: (letter) => act('key', stroke(MODIFIER, ...stroke(letter))),
  };
}
