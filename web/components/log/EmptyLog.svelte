<script lang="ts">
  import type { Frame } from '../../../shared/view/frame.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { UNNARROWED } from '../../state/lens.svelte.ts';

  const { frame }: { frame: Frame | undefined } = $props();
  const { lens, session } = useDashboard();

  const { title, action } = $derived.by((): { title: string; action?: [string, () => void] } => {
    if (!frame) return { title: session.status.name === 'refused' ? '' : 'Loading the log…' };
    if (frame.progress < 1) return { title: 'Searching…' };
    if (frame.history?.name === 'searching') return { title: 'Searching history…' };
    if (frame.history?.name === 'failed') return { title: 'No line in this tab matches.' };
    if (lens.after > 0)
      return {
        title: 'Cleared. New lines appear here.',
        action: ['Bring the old ones back', () => (lens.after = 0)],
      };
    const [, key, value] =
      /^(?!source:|stream:|level:|since:|until:|follow:)([a-z_][\w.]*):([\w.-]+)$/i.exec(
        lens.view.query.trim(),
      ) ?? [];
    if (key)
      return {
        title: 'No line has this text.',
        action: [
          `Search for the field ${key}=${value}`,
          () => lens.set({ query: `${key}=${value}` }),
        ],
      };
    if (lens.isNarrowed)
      return { title: 'No line matches.', action: ['Show everything', () => lens.set(UNNARROWED)] };
    if (frame.hidden > 0)
      return {
        title: 'The rules hide every line.',
        action: ['Show the raw feed', () => lens.set({ raw: true })],
      };
    return { title: 'No output yet. Lines appear here as they are written.' };
  });
</script>

<div
  class="pointer-events-none absolute inset-0 flex flex-col items-center justify-center gap-3 p-6 text-center"
>
  <p class="text-soft">{title}</p>
  {#if action}<button class="button pointer-events-auto" onclick={action[1]}>
      {action[0]}
    </button>{/if}
</div>
