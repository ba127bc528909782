<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from './IconButton.svelte';

  interface Props {
    title: string;
    actions?: Snippet;
    children: Snippet;
    /** Stays in view below what scrolls. */
    footer?: Snippet;
  }

  const { title, actions, children, footer }: Props = $props();
  const { layout } = useDashboard();

  /** A panel's code may arrive after the user has begun to type elsewhere, and then the focus stays there. */
  function takeFocus(panel: HTMLElement): void {
    const { activeElement } = document;
    if (!panel.contains(activeElement) && !activeElement?.matches('input, textarea')) panel.focus();
  }
</script>

<aside
  aria-label={title}
  tabindex="-1"
  class="border-line bg-panel flex min-h-0 flex-col outline-none max-lg:absolute max-lg:inset-y-0 max-lg:right-0 max-lg:z-10 max-sm:w-full sm:w-md sm:shrink-0 sm:border-l"
  {@attach takeFocus}
>
  <div class="border-line flex h-10 shrink-0 items-center gap-1 border-b pr-2 pl-3.5">
    <h2 class="flex-1 font-semibold">{title}</h2>
    {@render actions?.()}
    <IconButton icon={X} label="Close" onclick={() => (layout.panel = undefined)} />
  </div>
  <div class="flex min-h-0 flex-1 flex-col gap-5 overflow-y-auto p-3.5 *:shrink-0">
    {@render children()}
  </div>
  {@render footer?.()}
</aside>
