<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import Pin from '@lucide/svelte/icons/pin';
  import { counted } from '../../../shared/wording/format.ts';
  import { formatClock } from '../../../shared/log/clock.ts';
  import type { SourceState } from '../../../shared/protocol.ts';
  import { portsShown } from '../../../shared/sources/ports.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { hasFailed } from '../../../shared/sources/condition.ts';
  import IconButton from '../controls/IconButton.svelte';
  import SourceName from '../SourceName.svelte';
  import { statusOf } from './source-status.ts';
  import SourceControls from './SourceControls.svelte';
  import SourceNote from './SourceNote.svelte';
  import StateIcon from './StateIcon.svelte';

  const { source }: { source: SourceState } = $props();
  const { session, lens, layout } = useDashboard();

  const { name, label } = $derived(source);
  const isPicked = $derived(lens.view.sources.includes(name));
  const isMuted = $derived(lens.view.muted.includes(name));
  const isPinned = $derived(lens.view.pinned.includes(name));
  const { brief, detail } = $derived(statusOf(source));
  /** More would push the name out of its row. */
  const MAX_PORTS = 1;
  const ports = $derived(source.host ? [] : portsShown(source));
  const since = $derived(formatClock(source.since).slice(0, 8));

  /** A finger cannot hover, so on a touch screen a button opens the controls. */
  let showsControls = $state(false);

  // Errors count as seen once the source has been looked at by itself, or has shown a problem.
  const errors = $derived(session.summary?.errors.get(name) ?? 0);
  let seenErrors = $state(0);
  $effect(() => {
    if (isPicked || isPinned || source.problem) seenErrors = Math.max(seenErrors, errors);
  });

  function pick(event: MouseEvent): void {
    lens.pickSources([name], event.shiftKey || event.metaKey || event.ctrlKey);
    layout.showsSources = false;
  }
</script>

<li
  class={['group relative rounded-md pr-0.5 pl-2.5', isPicked ? 'bg-accent/12' : 'hover:bg-hover']}
>
  <div class="flex min-h-(--row) items-center gap-1.5">
    <button
      class="focus-visible:after:outline-accent flex min-h-6 min-w-0 items-center gap-2 outline-none after:absolute after:inset-0 after:rounded-md focus-visible:after:outline-2 focus-visible:after:-outline-offset-2"
      aria-pressed={isPicked}
      title="{label}: {source.detail ??
        source.state} since {since}. Click to show it alone; shift-click adds it."
      onclick={pick}
    >
      <StateIcon {source} />
      <SourceName {name} class={['font-medium', isMuted && 'line-through']} />
    </button>
    {#each ports.slice(0, MAX_PORTS) as { port, name: role, isWeb }, index (index)}
      {#if isWeb}
        <a
          class="text-faint hover:text-accent relative py-1 font-mono text-xs hover:underline"
          href="http://{location.hostname}:{port}"
          title={role}
          target="_blank"
          rel="noreferrer"
        >
          :{port}
        </a>
      {:else}
        <span class="text-faint relative font-mono text-xs" title={role}>:{port}</span>
      {/if}
    {/each}
    {#if ports.length > MAX_PORTS}
      <span
        class="text-faint relative text-xs"
        title={ports.map(({ port, name: role = '' }) => `${role} :${port}`.trim()).join(', ')}
      >
        +{ports.length - MAX_PORTS}
      </span>
    {/if}
    {#if isPinned}<Pin size={11} class="text-accent shrink-0" />{/if}
    <!-- A source with a present problem shows that instead. These errors are over, so they are not red. -->
    {#if errors > seenErrors}
      <span
        class="bg-hover text-soft rounded-full px-1.5 text-xs font-semibold tabular-nums"
        title={counted(errors - seenErrors, 'new error')}
      >
        {errors - seenErrors > 99 ? '99+' : errors - seenErrors}
      </span>
    {/if}
    <!-- With a mouse, the controls take the place of this text. -->
    <span
      class={[
        'row-active:min-w-30 row-active:opacity-0 pointer-events-none ml-auto shrink-0 pr-1.5 text-xs tabular-nums',
        hasFailed(source) ? 'text-bad' : 'text-faint',
      ]}
    >
      {brief}
    </span>
    <IconButton
      icon={Ellipsis}
      label="Controls of {label}"
      class="relative -ml-1.5 not-any-pointer-coarse:hidden"
      aria-expanded={showsControls}
      onclick={() => (showsControls = !showsControls)}
    />
  </div>
  <div
    class={[
      'row-active:opacity-100 absolute top-0 right-0.5 flex min-h-(--row) items-center opacity-0',
      'any-pointer-coarse:relative any-pointer-coarse:gap-4 any-pointer-coarse:pl-3.5 any-pointer-coarse:opacity-100',
      !showsControls && 'any-pointer-coarse:hidden',
    ]}
  >
    <SourceControls {source} />
  </div>
  <SourceNote {source} {detail} />
</li>
