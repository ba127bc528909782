import { isFromOutside } from '../../shared/sources/kinds.ts';
import type { Dashboard } from './dashboard.svelte.ts';
import { UNNARROWED } from './lens.svelte.ts';
import { REPLACED } from './view-worker.ts';

export interface Command {
  title: string;
  /** The shortcut, spelt as in `KeyboardEvent.key`. */
  key?: string;
  run(): unknown;
}

export const keyLabel = (key: string): string => (key === ' ' ? 'Space' : key);

/** The one list behind the keys, the palette and the help. */
export function pageCommands(dashboard: Dashboard): Command[] {
  const { lens, layout, preferences, filters } = dashboard;
  const { line } = lens.view;
  return [
    { title: 'Search', key: '/', run: () => document.getElementById('search')?.focus() },
    { title: 'Next line', key: 'j', run: () => dashboard.step(1) },
    { title: 'Previous line', key: 'k', run: () => dashboard.step(-1) },
    { title: 'Next error', key: 'e', run: () => dashboard.step(1, true) },
    { title: 'Previous error', key: 'E', run: () => dashboard.step(-1, true) },
    { title: 'Inspect the chosen line', key: 'Enter', run: () => line && dashboard.inspect(line) },
    {
      title: 'Fold or unfold its stack trace',
      key: 'o',
      run: () => line && dashboard.scroller.toggleStack(line),
    },
    { title: 'Pause or resume', key: ' ', run: () => dashboard.togglePause() },
    { title: 'Follow the log', key: 'End', run: () => dashboard.follow() },
    {
      title: "Restart the shown source, or the chosen line's",
      key: 'r',
      run: () => restartCurrent(dashboard),
    },
    { title: 'Problems', key: '!', run: () => layout.toggle('problems') },
    ...problemCommands(dashboard),
    { title: 'Filters', key: 'f', run: () => layout.toggle('filters') },
    { title: 'New filter', key: 'n', run: () => layout.edit() },
    { title: 'Undo the last change to filters', key: 'u', run: () => filters.undo() },
    { title: 'Patterns', key: 'p', run: () => layout.toggle('patterns') },
    { title: 'Traces', key: 'T', run: () => lens.showTrace(lens.view.trace ? undefined : 'list') },
    { title: 'Fields', key: 'F', run: () => layout.toggle('fields') },
    {
      title: 'Switch between rules and the raw feed',
      key: 'R',
      run: () => lens.set({ raw: !lens.view.raw }),
    },
    { title: 'Wrap long lines, or not', key: 'w', run: () => preferences.toggleWrap() },
    { title: 'Drop a marker', key: 'm', run: () => dashboard.dropMarker() },
    { title: 'Clear the view', key: 'c', run: () => dashboard.clear() },
    {
      title: 'Show all sources, levels and times',
      run: () => lens.set({ ...UNNARROWED, pinned: [] }),
    },
    { title: 'Download what is shown', run: () => dashboard.download() },
    {
      title: 'Copy a link to this view',
      run: () => dashboard.copyLink(),
    },
    { title: 'Switch between the light and dark themes', run: () => preferences.toggleTheme() },
    ...(dashboard.session.canControl
      ? [{ title: 'Share', run: () => (layout.dialog = 'share') }]
      : []),
    { title: 'Help', key: '?', run: () => (layout.dialog = 'help') },
  ];
}

function problemCommands(dashboard: Dashboard): Command[] {
  const { session, notifications } = dashboard;
  const problems = session.state?.problems ?? [];
  const [first] = problems;
  const commands: Command[] = [];
  if (first)
    commands.push({
      title: 'Go to the first problem in the log',
      run: () => dashboard.showInLog(first),
    });
  if (first && session.canControl)
    commands.push({ title: 'Dismiss all problems', run: () => dashboard.dismiss(problems) });
  if (session.canControl && notifications.isAvailable)
    commands.push({
      title: `Turn ${notifications.isOn ? 'off' : 'on'} notifications of new problems`,
      run: () => notifications.toggle(),
    });
  return commands;
}

export function sourceCommands(dashboard: Dashboard): Command[] {
  const { session, lens, layout } = dashboard;
  return session.sources.flatMap(({ name, label, kind, pid, kernel, problem }) => [
    { title: `Show only ${label}`, run: () => lens.set({ sources: [name] }) },
    { title: `Mute or unmute ${label}`, run: () => lens.toggleMuted(name) },
    { title: `Pin or unpin ${label}`, run: () => lens.togglePinned(name) },
    ...(problem
      ? [{ title: `Show the problem of ${label}`, run: () => layout.showProblem(problem) }]
      : []),
    ...(session.canControl && !isFromOutside({ kind })
      ? [
          { title: `Restart ${label}`, run: () => dashboard.control(name, 'restart') },
          { title: `Start ${label}`, run: () => dashboard.control(name, 'start') },
          { title: `Stop ${label}`, run: () => dashboard.control(name, 'stop') },
          ...(pid || kernel
            ? [
                {
                  title: `Open the ${kernel ? 'console' : 'terminal'} of ${label}`,
                  run: () => (layout.terminal = name),
                },
              ]
            : []),
          ...(kernel
            ? [{ title: `Interrupt ${label}`, run: () => dashboard.control(name, 'interrupt') }]
            : []),
        ]
      : []),
  ]);
}

async function restartCurrent(dashboard: Dashboard): Promise<void> {
  const { session, lens, notices } = dashboard;
  if (!session.canControl) return notices.say('Only the owner can restart a source.');
  const [only, second] =
    lens.panes[dashboard.pane]?.only ?? session.sources.map(({ name }) => name);
  const { line } = lens.view;
  const name =
    only && !second
      ? only
      : line && (await dashboard.request(async (view) => (await view.inspect(line))?.source));
  if (name === REPLACED) return;
  if (!name) return notices.say('Choose a source or a line first.');
  notices.say(`Restarting ${name}.`);
  await dashboard.control(name, 'restart');
}
