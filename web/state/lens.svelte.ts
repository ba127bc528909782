import type { ViewSettings } from '../../shared/view/log-view.ts';

/** What this tab has chosen to see. It changes nothing for anyone else. */
export class Lens {
  raw = $state(false);
  search = $state('');
  /** Absent for all sources. */
  sources = $state.raw<string[]>();

  readonly settings: ViewSettings = $derived({
    raw: this.raw,
    search: this.search.trim(),
    sources: this.sources,
  });

  /** Shows one source alone, or all again if it is alone already. With `add`, joins it to the rest. */
  pickSource(name: string, add: boolean): void {
    const current = this.sources ?? [];
    const others = current.filter((each) => each !== name);
    const wasPicked = others.length < current.length;
    let picked = [name];
    if (add) picked = wasPicked ? others : [...current, name];
    else if (wasPicked && others.length === 0) picked = [];
    this.sources = picked.length > 0 ? picked : undefined;
  }
}
