<script lang="ts">
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import Funnel from '@lucide/svelte/icons/funnel';
  import Highlighter from '@lucide/svelte/icons/highlighter';
  import IconButton from './IconButton.svelte';

  interface Props {
    /** Icons alone. */
    compact?: boolean;
    onhide(): void;
    onhighlight(): void;
    ononly(): void;
  }

  const { compact = false, onhide, onhighlight, ononly }: Props = $props();

  const actions = $derived([
    { icon: EyeOff, label: 'Hide', onclick: onhide },
    { icon: Highlighter, label: 'Highlight', onclick: onhighlight },
    { icon: Funnel, label: 'Show only', onclick: ononly },
  ]);
</script>

{#each actions as { icon: Icon, label, onclick } (label)}
  {#if compact}
    <IconButton icon={Icon} {label} {onclick} />
  {:else}
    <button class="button button-quiet" {onclick}><Icon size={14} />{label}</button>
  {/if}
{/each}
