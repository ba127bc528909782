import { MediaQuery } from 'svelte/reactivity';
import { readStored, store } from './storage.ts';

const systemIsDark = new MediaQuery('prefers-color-scheme: dark');

/** How this browser likes the page to look. */
export class Preferences {
  wrap = $state(readStored('wrap') !== 'false');
  private chosenTheme = $state(readStored('theme'));

  readonly theme = $derived(
    this.chosenTheme === 'light' || this.chosenTheme === 'dark'
      ? this.chosenTheme
      : systemIsDark.current
        ? 'dark'
        : 'light',
  );

  toggleWrap(): void {
    store('wrap', String((this.wrap = !this.wrap)));
  }

  /** Going back to the system's theme also goes back to following it. */
  toggleTheme(): void {
    const wantsDark = this.theme === 'light';
    this.chosenTheme = wantsDark === systemIsDark.current ? 'system' : wantsDark ? 'dark' : 'light';
    store('theme', this.chosenTheme);
  }
}
