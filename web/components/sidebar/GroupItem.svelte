<script lang="ts">
  import Play from '@lucide/svelte/icons/play';
  import RotateCw from '@lucide/svelte/icons/rotate-cw';
  import Square from '@lucide/svelte/icons/square';
  import { inGroup } from '../../../shared/sources/groups.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';

  const { group }: { group: string } = $props();
  const dashboard = useDashboard();
  const { session, lens, layout } = dashboard;

  const members = $derived(inGroup(group, session.sources));
  const isPicked = $derived(members.every((name) => lens.view.sources.includes(name)));

  function pick(event: MouseEvent): void {
    lens.pickSources(members, event.shiftKey || event.metaKey || event.ctrlKey);
    layout.showsSources = false;
  }
</script>

<li class="group hover:bg-hover relative flex min-h-(--row) items-center rounded-md pr-0.5 pl-2.5">
  <button
    class={[
      'min-h-6 min-w-0 flex-1 truncate text-left text-xs font-semibold',
      isPicked ? 'text-accent' : 'text-faint',
    ]}
    aria-pressed={isPicked}
    title="Click to show {members.join(', ')} alone; shift-click adds them."
    onclick={pick}
  >
    {group}
  </button>
  {#if session.canControl}
    <div class="row-active:opacity-100 any-pointer-coarse:opacity-100 flex opacity-0">
      <IconButton
        icon={Play}
        class="*:scale-90 *:fill-current"
        label="Start {group}"
        onclick={() => dashboard.controlGroup(group, 'start')}
      />
      <IconButton
        icon={RotateCw}
        label="Restart {group}"
        onclick={() => dashboard.controlGroup(group, 'restart')}
      />
      <IconButton
        icon={Square}
        class="hover:text-bad! *:scale-80 *:fill-current"
        label="Stop {group}"
        onclick={() => dashboard.controlGroup(group, 'stop')}
      />
    </div>
  {/if}
</li>
