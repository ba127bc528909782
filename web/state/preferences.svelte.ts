import { MediaQuery } from 'svelte/reactivity';
import { DEFAULT_EDITOR, templateFault } from '../../shared/problems/editors.ts';
import { readStored, store } from './storage.ts';

const systemIsDark = new MediaQuery('prefers-color-scheme: dark');

function storedEditor(): string {
  const template = readStored('editor');
  return template && !templateFault(template) ? template : DEFAULT_EDITOR;
}

/** How this browser likes the page to look. */
export class Preferences {
  wrap = $state(readStored('wrap') !== 'false');
  /** The template for `editorUrl`. */
  editor = $state(storedEditor());
  private chosenTheme = $state(readStored('theme'));

  readonly theme = $derived(
    this.chosenTheme === 'light' || this.chosenTheme === 'dark'
      ? this.chosenTheme
      : systemIsDark.current
        ? 'dark'
        : 'light',
  );

  setEditor(template: string): void {
    store('editor', (this.editor = template));
  }

  toggleWrap(): void {
    store('wrap', String((this.wrap = !this.wrap)));
  }

  /** Switches the theme. Choosing the system's theme makes the page follow the system again. */
  toggleTheme(): void {
    const wantsDark = this.theme === 'light';
    this.chosenTheme = wantsDark === systemIsDark.current ? 'system' : wantsDark ? 'dark' : 'light';
    store('theme', this.chosenTheme);
  }
}
