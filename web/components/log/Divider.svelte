<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    text: string;
    seq?: number;
    isMarker?: boolean;
    children?: Snippet;
  }

  const { text, seq, isMarker = false, children }: Props = $props();
</script>

<div
  class={[
    'flex items-center gap-3 px-3 font-sans select-none',
    isMarker ? 'text-accent' : 'text-faint',
  ]}
  data-seq={seq}
>
  <span class="flex-1 border-t border-dashed border-current opacity-50"></span>
  {text}
  {@render children?.()}
  <span class="flex-1 border-t border-dashed border-current opacity-50"></span>
</div>
