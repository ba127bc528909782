import { pageCommands } from './commands.ts';
import type { Dashboard } from './dashboard.svelte.ts';

export function handleKey(dashboard: Dashboard, event: KeyboardEvent): void {
  const { layout, lens } = dashboard;
  const target = event.target instanceof Element ? event.target : document.body;
  // Every key in a terminal is the process's.
  if (event.defaultPrevented || target.closest('.xterm')) return;

  if ((event.ctrlKey || event.metaKey) && event.key === 'k') {
    event.preventDefault();
    layout.dialog = layout.dialog === 'palette' ? undefined : 'palette';
    return;
  }
  if (layout.dialog || event.ctrlKey || event.metaKey || event.altKey) return;

  const isTyping = target.matches('input:not([type=checkbox]), textarea, select');
  if (event.key === 'Escape') {
    if (layout.showsSources) layout.showsSources = false;
    else if (layout.panel && !isTyping) layout.panel = undefined;
    else if (lens.view.trace && !isTyping) lens.showTrace(undefined);
    else if (!isTyping) lens.set({ line: undefined });
    document.querySelectorAll<HTMLElement>('[role=log]')[dashboard.pane]?.focus();
    return;
  }
  const pressesControl =
    (event.key === 'Enter' || event.key === ' ') && target.matches('button, a, input, summary');
  const command =
    !isTyping && !pressesControl && pageCommands(dashboard).find(({ key }) => key === event.key);
  if (!command) return;
  event.preventDefault();
  command.run();
}
