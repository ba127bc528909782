<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import Eraser from '@lucide/svelte/icons/eraser';
  import Flag from '@lucide/svelte/icons/flag';
  import TextWrap from '@lucide/svelte/icons/text-wrap';
  import X from '@lucide/svelte/icons/x';
  import { counted, formatCount } from '../../../shared/wording/format.ts';
  import { formatClock } from '../../../shared/log/clock.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';
  import Switch from '../controls/Switch.svelte';

  const dashboard = useDashboard();
  const { session, lens, preferences } = dashboard;

  const counts = $derived.by(() => {
    const { frame } = dashboard.scroller;
    if (!frame) return '';
    const { lines, held, hidden, progress, found, history } = frame;
    const ofHeld = lines - found;
    const parts = [
      ofHeld < held ? `${formatCount(ofHeld)} of ${counted(held, 'line')}` : counted(held, 'line'),
      found > 0 && `${formatCount(found)}${history?.name === 'paused' ? '+' : ''} more in history`,
      history?.name === 'searching' && `searching history: ${Math.floor(history.progress * 100)}%`,
      history?.name === 'paused' && found === 0 && 'history not searched yet',
      hidden > 0 && `${formatCount(hidden)} hidden by filters`,
      progress < 0.99 && `${Math.floor(progress * 100)}% read`,
    ];
    return parts.filter(Boolean).join(' · ');
  });

  const failure = $derived.by(() => {
    const history = dashboard.scroller.frame?.history;
    return history?.name === 'failed' ? history.message : undefined;
  });

  const activity = $derived.by(() => {
    if (session.status.name !== 'live')
      return session.status.name === 'connecting' ? 'Connecting' : 'Offline';
    return dashboard.scroller.following ? 'Following' : 'Paused';
  });
</script>

{#snippet chip(text: string, onclick: () => void)}
  <button
    class="bg-accent/12 text-accent flex h-6 shrink-0 items-center gap-1 rounded-full pr-1.5 pl-2.5"
    title="Undo this"
    {onclick}
  >
    {text}<X size={12} />
  </button>
{/snippet}

<footer
  class="border-line bg-panel text-faint flex min-h-8 shrink-0 items-center gap-3 border-t px-3 text-sm tabular-nums"
>
  <span class="truncate">{counts}</span>
  {#if failure}
    <button
      class="text-bad shrink-0 hover:underline"
      title={failure}
      onclick={() => session.worker.ask((view) => view.loadEarlier())}
    >
      History could not be searched. Retry
    </button>
  {/if}
  {#if lens.view.range}
    {@render chip(lens.view.range.map((time) => formatClock(time).slice(0, 8)).join(' – '), () =>
      lens.set({ range: undefined }),
    )}
  {/if}
  {#if lens.after > 0}{@render chip('Cleared', () => (lens.after = 0))}{/if}
  <div class="ml-auto flex max-sm:hidden">
    <IconButton
      icon={TextWrap}
      label="Wrap long lines"
      aria-pressed={preferences.wrap}
      onclick={() => preferences.toggleWrap()}
    />
    <IconButton icon={Flag} label="Drop a marker" onclick={() => dashboard.dropMarker()} />
    <IconButton icon={Eraser} label="Clear the view" onclick={() => dashboard.clear()} />
    <IconButton
      icon={Download}
      label="Download what is shown"
      onclick={() => dashboard.download()}
    />
  </div>
  <div class="max-sm:ml-auto">
    <Switch label="Raw feed" text="Raw" on={lens.view.raw} onchange={(raw) => lens.set({ raw })} />
  </div>
  <span class="flex w-19 shrink-0 items-center justify-end gap-1.5 max-sm:hidden">
    <span
      class={[
        'size-1.5 rounded-full',
        activity === 'Following' ? 'bg-good' : activity === 'Offline' ? 'bg-bad' : 'bg-warn',
      ]}
    ></span>
    {activity}
  </span>
</footer>
