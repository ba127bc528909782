<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import Link from '@lucide/svelte/icons/link';
  import LocateFixed from '@lucide/svelte/icons/locate-fixed';
  import { formatClock } from '../../../shared/log/clock.ts';
  import type { Inspection } from '../../../shared/view/inspection.ts';
  import type { Content } from '../../../shared/view/spans.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { REPLACED } from '../../state/view-worker.ts';
  import IconButton from '../controls/IconButton.svelte';
  import Panel from '../controls/Panel.svelte';
  import Message from '../log/Message.svelte';
  import PatternActions from '../patterns/PatternActions.svelte';
  import PatternLabel from '../patterns/PatternLabel.svelte';
  import SourceName from '../SourceName.svelte';
  import DataTree from './DataTree.svelte';

  const dashboard = useDashboard();
  const { session, lens } = dashboard;

  const seq = $derived(lens.view.line);
  /** It changes whenever the rules or the view do. */
  const generation = $derived(dashboard.scrollers[0].frame?.generation);
  /** Its whole text comes with it, because a copy cannot wait for the worker. */
  let line = $state.raw<Inspection & { rawText: string }>();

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
</script>

{#snippet text(title: string, content: Content)}
  <section class="flex flex-col gap-1.5">
    <h3 class="heading">{title}</h3>
    <!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard scrolls it) -->
    <p
      class="log-text border-line bg-page max-h-29 overflow-y-auto rounded-md border px-2.5 py-1.5"
      tabindex="0"
    >
      <Message {content} />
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
    <p class="text-faint -mb-1.5 flex gap-2.5 text-sm">
      <SourceName name={line.source} class="font-medium" />
      <span>{line.level ?? 'hidden'}</span>
      <span>{line.stream}</span>
      <time class="ml-auto tabular-nums">
        {new Date(line.time).toLocaleDateString()}
        {formatClock(line.time)}
      </time>
    </p>
    {@render text('Raw', line.raw)}

    {#if line.pattern}
      <section class="flex flex-col gap-1.5">
        <h3 class="heading">Lines like this</h3>
        <div class="[&>p]:line-clamp-1"><PatternLabel label={line.pattern.label} /></div>
        <div class="-mx-2.5 flex"><PatternActions {...line.pattern} source={line.source} /></div>
      </section>
    {/if}

    <!-- The data comes before what a tick changes, so that it stays under the pointer. -->
    {#if line.data}
      {#key line.seq}<DataTree title="Data" data={line.data} source={line.source} />{/key}
    {/if}

    {#if line.rules.length > 0}
      {#if line.shown}{@render text('Rewritten', line.shown)}{/if}
      <section class="flex flex-col gap-1.5">
        <h3 class="heading">{line.shown ? 'Changed by' : 'Hidden by'}</h3>
        {#each line.rules as rule (rule)}<p class="log-text text-soft">{rule}</p>{/each}
      </section>
    {/if}
    {#if line.rawData}{#key line.seq}<DataTree
          title="Raw data"
          data={line.rawData}
          source={line.source}
        />{/key}{/if}
  {:else}
    <p class="text-soft">Click a line, or choose one with <kbd>j</kbd> and <kbd>k</kbd>.</p>
  {/if}
</Panel>
