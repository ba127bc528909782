<script lang="ts">
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import Pin from '@lucide/svelte/icons/pin';
  import Play from '@lucide/svelte/icons/play';
  import RotateCw from '@lucide/svelte/icons/rotate-cw';
  import Square from '@lucide/svelte/icons/square';
  import SquareTerminal from '@lucide/svelte/icons/square-terminal';
  import type { SourceState } from '../../../shared/protocol.ts';
  import { isFromOutside } from '../../../shared/sources/kinds.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';

  const { source }: { source: SourceState } = $props();
  const dashboard = useDashboard();
  const { session, lens, layout } = dashboard;

  const { name, label } = $derived(source);
  const hasEnded = $derived(['stopped', 'succeeded', 'failed'].includes(source.state));

  function toggleTerminal(): void {
    layout.terminal = layout.terminal === name ? undefined : name;
    layout.showsSources = false;
  }
</script>

{#if session.canControl && (source.kernel ? source.state === 'ready' : source.pid)}
  <IconButton
    icon={SquareTerminal}
    label="{source.kernel ? 'Console' : 'Terminal'} of {label}"
    aria-pressed={layout.terminal === name}
    onclick={toggleTerminal}
  />
{/if}
<IconButton
  icon={Pin}
  label="Pin {label} beside the log"
  aria-pressed={lens.view.pinned.includes(name)}
  onclick={() => lens.togglePinned(name)}
/>
<IconButton
  icon={EyeOff}
  label="Mute {label}"
  aria-pressed={lens.view.muted.includes(name)}
  onclick={() => lens.toggleMuted(name)}
/>
{#if session.canControl && !isFromOutside(source)}
  {#if hasEnded}
    <IconButton
      icon={Play}
      class="*:scale-90 *:fill-current"
      label="Start {label}"
      onclick={() => dashboard.control(name, 'start')}
    />
  {:else}
    <IconButton
      icon={RotateCw}
      label="Restart {label}"
      onclick={() => dashboard.control(name, 'restart')}
    />
    <IconButton
      icon={Square}
      label="Stop {label}"
      class="hover:text-bad! *:scale-80 *:fill-current"
      onclick={() => dashboard.control(name, 'stop')}
    />
  {/if}
{/if}
