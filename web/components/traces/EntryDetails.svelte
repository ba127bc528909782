<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { failureOf, isSpan, type TraceEntry } from '../../../shared/traces/entry.ts';
  import { isTraceId } from '../../../shared/traces/ids.ts';
  import { millisecondsOf } from '../../../shared/traces/lines.ts';
  import { formatDuration } from '../../../shared/traces/text.ts';
  import { contentOf } from '../../../shared/view/rows/fragments.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';
  import Message from '../log/Message.svelte';
  import SourceName from '../SourceName.svelte';

  const MAX_STACK_LENGTH = 20_000;

  const { entry, start, onclose }: { entry: TraceEntry; start: number; onclose(): void } = $props();
  const dashboard = useDashboard();

  const { service, scope, resource, kind, events = [], links = [] } = $derived(entry.workings);
  const since = (time: number): string => `+${formatDuration(Math.max(0, time - start))}`;
  const asText = (value: unknown): string =>
    typeof value === 'string' ? value : JSON.stringify(value);

  const facts = $derived(
    [
      ...Object.entries(entry.attributes),
      ...events.map(({ name, time, attributes }) => [
        `event at ${since(millisecondsOf(time))}`,
        attributes ? `${name} ${asText(attributes)}` : name,
      ]),
      ...Object.entries({ kind, service, scope, ...resource, span_id: entry.spanId }),
    ].filter(([, value]) => value !== undefined),
  );
</script>

<section
  aria-label="Details"
  class="border-line bg-panel flex max-h-[45%] shrink-0 flex-col border-t"
>
  <header class="flex h-10 shrink-0 items-center gap-2.5 pr-2 pl-3 text-sm">
    <SourceName name={entry.source} class="font-medium" />
    <h3 class="truncate font-semibold">{entry.name}</h3>
    <span class="text-faint mr-auto shrink-0 tabular-nums">
      at {since(entry.start)}{isSpan(entry) ? `, for ${formatDuration(entry.duration)}` : ''}
    </span>
    {#if !isSpan(entry)}
      <button
        class="button button-quiet"
        onclick={() => dashboard.showInContext(entry.seq, entry.source)}
      >
        Show in the log
      </button>
    {/if}
    <IconButton icon={X} label="Close the details" onclick={onclose} />
  </header>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard scrolls it) -->
  <div class="flex flex-col gap-3 overflow-y-auto px-3 pb-3" tabindex="0">
    {#if entry.stack}
      <!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard scrolls it) -->
      <p
        class="log-text border-line bg-page max-h-32 shrink-0 overflow-y-auto rounded-md border px-2.5 py-1.5"
        tabindex="0"
      >
        <Message
          content={contentOf(entry.stack, {
            maxLength: MAX_STACK_LENGTH,
            accents: { isTidy: false },
          })}
          source={entry.source}
        />
      </p>
    {:else if failureOf(entry)}
      <p class="log-text text-bad">{failureOf(entry)}</p>
    {/if}
    <dl
      class="grid grid-cols-[fit-content(40%)_1fr] gap-x-4 gap-y-0.5 font-mono text-sm wrap-anywhere"
    >
      {#each facts as [key, value], index (index)}
        <dt class="text-faint">{key}</dt>
        <dd class="whitespace-pre-wrap">{asText(value)}</dd>
      {/each}
      {#each links.filter(({ trace_id }) => isTraceId(trace_id)) as { trace_id: id }, index (index)}
        <dt class="text-faint">linked trace</dt>
        <dd>
          <button class="text-accent underline" onclick={() => dashboard.lens.showTrace(id)}>
            {id}
          </button>
        </dd>
      {/each}
    </dl>
  </div>
</section>
