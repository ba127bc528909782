<script lang="ts">
  import Play from '@lucide/svelte/icons/play';
  import RotateCw from '@lucide/svelte/icons/rotate-cw';
  import Square from '@lucide/svelte/icons/square';
  import type { SourceAction, SourceState } from '../../../shared/protocol.ts';
  import { formatAge, formatBytes } from '../../../shared/format.ts';
  import { now } from '../../state/clock.ts';
  import IconButton from '../IconButton.svelte';
  import StateIcon from './StateIcon.svelte';

  interface Props {
    source: SourceState;
    color: string;
    picked: boolean;
    onpick(add: boolean): void;
    /** Absent for a viewer. */
    oncontrol?: (action: SourceAction) => void;
  }

  const { source, color, picked, onpick, oncontrol }: Props = $props();

  const hasEnded = $derived(['stopped', 'succeeded', 'failed'].includes(source.state));
  const summary = $derived.by(() => {
    const { state, kind, detail, since, cpu, memory } = source;
    if (state === 'ready') {
      const usage = memory === null ? [] : [`${Math.round(cpu ?? 0)}%`, formatBytes(memory)];
      return [`${kind === 'job' ? 'running' : 'ready'} ${formatAge(now() - since)}`, ...usage].join(
        ' · ',
      );
    }
    if (state === 'stopped' && kind === 'job') return 'job';
    return detail ?? state;
  });
</script>

<li class={['flex items-start rounded-lg pr-1.5', picked ? 'bg-accent/12' : 'hover:bg-hover']}>
  <button
    class="grid min-w-0 flex-1 grid-cols-[auto_1fr] items-center gap-x-2 rounded-lg px-2 py-1.5 text-left"
    aria-pressed={picked}
    title="Show {source.label} alone. Shift-click adds it."
    onclick={(event) => onpick(event.shiftKey || event.metaKey || event.ctrlKey)}
  >
    <StateIcon state={source.state} />
    <span class="truncate font-medium" style:color>{source.label}</span>
    <span
      class={[
        'col-start-2 line-clamp-2 text-sm max-md:line-clamp-1',
        source.state === 'failed' || source.state === 'backoff' ? 'text-bad' : 'text-faint',
      ]}
    >
      {summary}
    </span>
  </button>
  {#if source.port}
    <a
      class="text-accent px-1 pt-2 font-mono text-xs hover:underline"
      href="http://{location.hostname}:{source.port}"
      target="_blank"
      rel="noreferrer"
    >
      :{source.port}
    </a>
  {/if}
  {#if oncontrol && source.kind !== 'pipe'}
    <div class="flex pt-1">
      {#if hasEnded}
        <IconButton icon={Play} label="Start {source.label}" onclick={() => oncontrol('start')} />
      {:else}
        <IconButton
          icon={RotateCw}
          label="Restart {source.label}"
          onclick={() => oncontrol('restart')}
        />
        <IconButton icon={Square} label="Stop {source.label}" onclick={() => oncontrol('stop')} />
      {/if}
    </div>
  {/if}
</li>
