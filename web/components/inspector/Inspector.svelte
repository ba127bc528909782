<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import Link from '@lucide/svelte/icons/link';
  import LocateFixed from '@lucide/svelte/icons/locate-fixed';
  import { formatClock } from '../../../shared/log/clock.ts';
  import { traceIdIn } from '../../../shared/traces/ids.ts';
  import type { Inspection } from '../../../shared/view/inspector/inspection.ts';
  import type { Content } from '../../../shared/view/rows/fragments.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { followClicked } from '../../state/following.ts';
  import { REPLACED } from '../../state/view-worker.ts';
  import IconButton from '../controls/IconButton.svelte';
  import Panel from '../controls/Panel.svelte';
  import HideRequests from '../log/HideRequests.svelte';
  import Message from '../log/Message.svelte';
  import PatternActions from '../patterns/PatternActions.svelte';
  import PatternLabel from '../patterns/PatternLabel.svelte';
  import SourceName from '../SourceName.svelte';
  import OpenTrace from '../traces/OpenTrace.svelte';
  import DataTree from './DataTree.svelte';
  import ExceptionOutline from './ExceptionOutline.svelte';

  const dashboard = useDashboard();
  const { session, lens } = dashboard;

  const seq = $derived(lens.view.line);
  /** It changes whenever the rules or the view do. */
  const generation = $derived(dashboard.scrollers[0].frame?.generation);
  /** Its whole text comes with it, because a copy cannot wait for the worker. */
  let line = $state.raw<Inspection & { rawText: string }>();

  const traceId = $derived(line && traceIdIn(line.rawText));

  $effect(() => {
    if (seq === undefined || generation === undefined) {
      line = undefined;
      return;
    }
    let isCurrent = true;
    void session.worker
      .askOnceDrawn((view) => Promise.all([view.inspect(seq), view.rawText(seq)]))
      .then((answer) => {
        if (!isCurrent || answer === REPLACED) return;
        const [inspection, rawText] = answer;
        line = inspection && { ...inspection, rawText };
      });
    return () => (isCurrent = false);
  });

  function followText(event: MouseEvent): void {
    // Within a field's label, the click would also tick the field.
    if (followClicked(dashboard, event)) event.preventDefault();
  }
</script>

{#snippet text(title: string, content: Content)}
  <section class="flex flex-col gap-1.5">
    <h3 class="heading">{title}</h3>
    <!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard scrolls it) -->
    <p
      class="log-text border-line bg-page max-h-60 overflow-y-auto rounded-md border px-2.5 py-1.5"
      tabindex="0"
    >
      <Message {content} source={line?.source} />
    </p>
  </section>
{/snippet}

<Panel title="Inspector">
  {#snippet actions()}
    {#if line}
      {@const { seq, source, rawText } = line}
      {#if lens.isNarrowed}
        <button class="button button-quiet" onclick={() => dashboard.showInContext(seq, source)}>
          <LocateFixed size={14} />Show in context
        </button>
      {/if}
      <IconButton
        icon={Link}
        label="Copy a link to this line"
        onclick={() => dashboard.copyLink()}
      />
      <IconButton
        icon={Copy}
        label="Copy the raw line"
        onclick={() => dashboard.copy('the line', rawText)}
      />
    {/if}
  {/snippet}

  {#if line}
    <!-- svelte-ignore a11y_no_static_element_interactions, a11y_click_events_have_key_events (the keyboard has the fields' buttons) -->
    <div class="flex flex-col gap-5" onclick={followText}>
      <p class="text-faint -mb-1.5 flex gap-2.5 text-sm">
        <SourceName name={line.source} class="font-medium" />
        <span>{line.level ?? 'hidden'}</span>
        <span>{line.stream}</span>
        <time class="ml-auto tabular-nums">
          {new Date(line.time).toLocaleDateString()}
          {formatClock(line.time)}
        </time>
      </p>

      {#if traceId}<OpenTrace id={traceId} />{/if}

      {#if line.exceptions.length > 0}
        <section class="flex flex-col gap-2">
          <h3 class="heading">Error</h3>
          {#each line.exceptions as exception, index (`${line.seq} ${index}`)}
            <ExceptionOutline {exception} source={line.source} isCause={index > 0} />
          {/each}
        </section>
      {/if}

      <!-- The data comes before what a tick changes, so that it stays under the pointer. -->
      {#if line.data}
        {#key line.seq}<DataTree title="Fields" data={line.data} source={line.source} />{/key}
      {/if}

      {#if line.pattern}
        <section class="flex flex-col gap-1.5">
          <h3 class="heading">Lines like this</h3>
          <div class="[&>p]:line-clamp-1"><PatternLabel label={line.pattern.label} /></div>
          <div class="-mx-2.5 flex flex-wrap">
            <PatternActions {...line.pattern} source={line.source} />
            {#if line.request}<HideRequests offer={line.request} />{/if}
          </div>
        </section>
      {/if}

      {#if line.rules.length > 0}
        {#if line.shown}{@render text('Rewritten', line.shown)}{/if}
        <section class="flex flex-col gap-1.5">
          <h3 class="heading">{line.shown ? 'Changed by' : 'Hidden by'}</h3>
          {#each line.rules as rule (rule)}<p class="log-text text-soft">{rule}</p>{/each}
        </section>
      {/if}
      {#if line.rawData}{#key line.seq}<DataTree
            title="Raw fields"
            data={line.rawData}
            source={line.source}
          />{/key}{/if}
      {@render text('Raw', line.raw)}
    </div>
  {:else}
    <p class="text-soft">Click a line, or choose one with <kbd>j</kbd> and <kbd>k</kbd>.</p>
  {/if}
</Panel>
