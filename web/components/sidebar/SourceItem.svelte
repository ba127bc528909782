<script lang="ts">
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import Pin from '@lucide/svelte/icons/pin';
  import Play from '@lucide/svelte/icons/play';
  import RotateCw from '@lucide/svelte/icons/rotate-cw';
  import Square from '@lucide/svelte/icons/square';
  import SquareTerminal from '@lucide/svelte/icons/square-terminal';
  import { counted, formatAge, formatBytes } from '../../../shared/format.ts';
  import type { SourceState } from '../../../shared/protocol.ts';
  import { now } from '../../state/clock.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';
  import SourceName from '../SourceName.svelte';
  import StateIcon from './StateIcon.svelte';

  const { source }: { source: SourceState } = $props();
  const dashboard = useDashboard();
  const { session, lens, layout } = dashboard;

  const { name, label } = $derived(source);
  const isPicked = $derived(lens.view.sources.includes(name));
  const isMuted = $derived(lens.view.muted.includes(name));
  const isPinned = $derived(lens.view.pinned.includes(name));
  const hasEnded = $derived(['stopped', 'succeeded', 'failed'].includes(source.state));

  const summary = $derived.by(() => {
    const { state, kind, detail, since, cpu, memory, host, port } = source;
    if (state === 'ready') {
      const usage = memory === null ? [] : [`${Math.round(cpu ?? 0)}%`, formatBytes(memory)];
      const place = host ? [`on ${host}${port ? `:${port}` : ''}`] : [];
      return [
        `${kind === 'job' ? 'running' : 'ready'} ${formatAge(now() - since)}`,
        ...usage,
        ...place,
      ].join(' · ');
    }
    return state === 'stopped' && kind === 'job' ? 'job' : (detail ?? state);
  });

  // Errors count as seen once the source has been looked at by itself.
  const errors = $derived(session.summary?.errors.get(name) ?? 0);
  let seenErrors = $state(0);
  $effect(() => {
    if (isPicked || isPinned) seenErrors = Math.max(seenErrors, errors);
  });

  function pick(event: MouseEvent): void {
    lens.pickSource(name, event.shiftKey || event.metaKey || event.ctrlKey);
    layout.showsSources = false;
  }
</script>

<li
  class={[
    'group relative rounded-lg py-1 pr-1 pl-2.5',
    isPicked ? 'bg-accent/12' : 'hover:bg-hover',
  ]}
>
  <div class="flex items-center gap-1.5">
    <button
      class="flex min-h-6 min-w-0 items-center gap-2 outline-none after:absolute after:inset-0 after:rounded-lg focus-visible:after:outline-2 focus-visible:after:-outline-offset-2 focus-visible:after:outline-accent"
      aria-pressed={isPicked}
      title="Show {label} alone. Shift-click adds it."
      onclick={pick}
    >
      <StateIcon state={source.state} />
      <SourceName {name} class={['font-medium', isMuted && 'line-through']} />
    </button>
    {#if source.port && !source.host}
      <a
        class="text-faint hover:text-accent relative py-1 font-mono text-xs hover:underline"
        href="http://{location.hostname}:{source.port}"
        target="_blank"
        rel="noreferrer"
      >
        :{source.port}
      </a>
    {/if}
    {#if errors > seenErrors}
      <span
        class="bg-bad/12 text-bad rounded-full px-1.5 text-xs font-semibold tabular-nums"
        title={counted(errors - seenErrors, 'new error')}
      >
        {errors - seenErrors > 99 ? '99+' : errors - seenErrors}
      </span>
    {/if}
    {#if session.canControl && source.kind !== 'pipe'}
      <div class="relative ml-auto flex">
        {#if hasEnded}
          <IconButton
            icon={Play}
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
            onclick={() => dashboard.control(name, 'stop')}
          />
        {/if}
      </div>
    {/if}
  </div>
  <div class="flex items-start">
    <p
      class={[
        'line-clamp-3 min-w-0 flex-1 py-0.5 pl-5.25 text-sm tabular-nums',
        source.state === 'failed' || source.state === 'backoff' ? 'text-bad' : 'text-faint',
      ]}
    >
      {summary}
    </p>
    <div
      class="relative flex *:not-aria-pressed:opacity-0 group-focus-within:*:opacity-100! group-hover:*:opacity-100! pointer-coarse:*:opacity-100!"
    >
      {#if session.canControl && (source.kernel ? source.state === 'ready' : source.pid)}
        <IconButton
          icon={SquareTerminal}
          label="{source.kernel ? 'Console' : 'Terminal'} of {label}"
          aria-pressed={layout.terminal === name}
          onclick={() =>
            ([layout.terminal, layout.showsSources] = [
              layout.terminal === name ? undefined : name,
              false,
            ])}
        />
      {/if}
      <IconButton
        icon={Pin}
        label="Pin {label} beside the log"
        aria-pressed={isPinned}
        onclick={() => lens.togglePinned(name)}
      />
      <IconButton
        icon={EyeOff}
        label="Mute {label}"
        aria-pressed={isMuted}
        onclick={() => lens.toggleMuted(name)}
      />
    </div>
  </div>
</li>
