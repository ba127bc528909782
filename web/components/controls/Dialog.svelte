<script lang="ts">
  import type { Snippet } from 'svelte';

  const { label, onclose, children }: { label: string; onclose(): void; children: Snippet } =
    $props();

  /** The element's own `close` event comes late: after the next key, and any dialog which that opens. */
  function close({ currentTarget }: { currentTarget: HTMLDialogElement }): void {
    currentTarget.close();
    onclose();
  }
</script>

<dialog
  aria-label={label}
  class="floating mx-auto mt-[12vh] max-h-[78vh] w-[min(44rem,calc(100vw-1.5rem))] max-w-none backdrop:bg-[#0000005c]"
  oncancel={close}
  onmousedown={(event) => event.target === event.currentTarget && close(event)}
  {@attach (dialog) => dialog.showModal()}
>
  {@render children()}
</dialog>
