<script lang="ts">
  import type { Snippet } from 'svelte';

  const { label, onclose, children }: { label: string; onclose(): void; children: Snippet } =
    $props();
</script>

<dialog
  aria-label={label}
  class="floating mx-auto mt-[12vh] max-h-[78vh] w-[min(44rem,calc(100vw-1.5rem))] max-w-none backdrop:bg-[#0000005c]"
  {onclose}
  onmousedown={(event) => event.target === event.currentTarget && event.currentTarget.close()}
  {@attach (dialog) => dialog.showModal()}
>
  {@render children()}
</dialog>
