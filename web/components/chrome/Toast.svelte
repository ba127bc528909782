<script lang="ts">
  import { useDashboard } from '../../state/dashboard.svelte.ts';

  const { notices } = useDashboard();

  function undo(): void {
    notices.toast?.undo?.();
    notices.toast = undefined;
  }
</script>

<div
  role="status"
  class="pointer-events-none fixed inset-x-3 bottom-12 z-30 flex max-md:bottom-24 md:right-auto md:max-w-lg"
>
  {#if notices.toast}
    <p class="floating pointer-events-auto flex max-w-full items-center gap-3 px-3.5 py-2">
      <span class="truncate">{notices.toast.text}</span>
      {#if notices.toast.undo}<button class="text-accent font-medium" onclick={undo}>
          Undo
        </button>{/if}
    </p>
  {/if}
</div>
