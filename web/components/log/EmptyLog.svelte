<script lang="ts">
  import type { Frame } from '../../../shared/view/frame.ts';
  import type { Lens } from '../../state/lens.svelte.ts';

  const { frame, lens }: { frame: Frame | undefined; lens: Lens } = $props();

  const { title, action } = $derived.by((): { title: string; action?: [string, () => void] } => {
    if (!frame) return { title: 'Loading the log…' };
    if (!frame.isComplete) return { title: 'Searching…' };
    if (lens.settings.search) {
      return {
        title: 'No line matches this search',
        action: ['Clear the search', () => (lens.search = '')],
      };
    }
    if (frame.hidden > 0) {
      return {
        title: 'The rules hide every line',
        action: ['Show the raw feed', () => (lens.raw = true)],
      };
    }
    if (lens.sources) {
      return {
        title: 'Nothing from this source yet',
        action: ['Show all sources', () => (lens.sources = undefined)],
      };
    }
    return { title: 'No output yet. Lines appear here as they are written.' };
  });
</script>

<div
  class="pointer-events-none absolute inset-0 flex flex-col items-center justify-center gap-2 p-6 text-center"
>
  <p class="text-soft">{title}</p>
  {#if action}
    <button class="text-accent pointer-events-auto font-medium hover:underline" onclick={action[1]}>
      {action[0]}
    </button>
  {/if}
</div>
