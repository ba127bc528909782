import type { Actions } from './actions.ts';
import type { Row } from './row.ts';

interface Binding {
  key: string;
  does: string;
  /**
   * The key's action. It is absent for a key that also works in a dialog, which `controls.ts`
   * handles itself.
   */
  act?(actions: Actions): Promise<void> | void;
}

/** What each key does. It is also what `?` prints. */
export const BINDINGS: Binding[] = [
  { key: 'r', does: 'restart a source', act: (actions) => actions.control('restart', 'Restart') },
  {
    key: 's',
    does: 'start a source, or run a job',
    act: (actions) => actions.control('start', 'Start'),
  },
  { key: 'x', does: 'stop a source', act: (actions) => actions.control('stop', 'Stop') },
  { key: 'a', does: 'attach to a process', act: (actions) => actions.attach() },
  { key: 'e', does: 'list the problems', act: (actions) => actions.listProblems() },
  { key: 'd', does: 'dismiss the problems', act: (actions) => actions.dismissProblems() },
  { key: 'o', does: 'open the dashboard', act: (actions) => actions.openDashboard() },
  { key: 'f', does: 'show one source, or all', act: (actions) => actions.showOne() },
  { key: '/', does: 'filter by a query', act: (actions) => actions.askForQuery() },
  { key: 'Esc', does: 'show everything again' },
  { key: 'Ctrl-S', does: 'pause the log' },
  { key: 'c', does: 'clear the screen', act: (actions) => actions.clear() },
  {
    key: 'q',
    does: 'quit, stopping everything',
    act: () => void process.kill(process.pid, 'SIGINT'),
  },
];

const KEY_WIDTH = 7;
const COLUMN_WIDTH = 39;

/** The keys, in two columns if there is room, and the dashboard's whole link. */
export function helpRows(link: string, width: number): Row[] {
  const cell = ({ key, does }: Binding, isPadded = false): Row => [
    { text: key.padStart(KEY_WIDTH), style: 'bold' },
    { text: `  ${does}`.padEnd(isPadded ? COLUMN_WIDTH - KEY_WIDTH : 0) },
  ];
  const height = width >= 2 * COLUMN_WIDTH ? Math.ceil(BINDINGS.length / 2) : BINDINGS.length;
  const rows = BINDINGS.slice(0, height).map((binding, index) => {
    const beside = BINDINGS[index + height];
    return beside ? [...cell(binding, true), ...cell(beside)] : cell(binding);
  });
  return [[], ...rows, [], [{ text: `Dashboard: ${link}` }], []];
}
