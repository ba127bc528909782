<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import Copy from '@lucide/svelte/icons/copy';
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import Logs from '@lucide/svelte/icons/logs';
  import { untrack } from 'svelte';
  import { formatAge, formatCount } from '../../../shared/wording/format.ts';
  import type { Problem, ProblemDetails } from '../../../shared/problems/problem.ts';
  import { reportOf } from '../../../shared/problems/stack.ts';
  import { now } from '../../state/clock.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';
  import SourceName from '../SourceName.svelte';
  import PlaceLink from './PlaceLink.svelte';
  import SourceLines from './SourceLines.svelte';
  import Stack from './Stack.svelte';

  interface Props {
    problem: Problem;
    details: ProblemDetails | undefined;
    startsOpen: boolean;
  }

  const { problem, details, startsOpen }: Props = $props();
  const dashboard = useDashboard();
  const { session, layout } = dashboard;

  const firstSeq = $derived(problem.firstSeq);
  const isChosen = $derived(layout.problem?.firstSeq === firstSeq);
  const isLoaded = $derived(details !== undefined);
  // Other problems come and go, and must not fold one that is being read.
  let isOpen = $state(untrack(() => startsOpen));

  function scrollToIfChosen(card: HTMLElement): void {
    if (layout.problem?.firstSeq !== firstSeq) return;
    isOpen = true;
    // The cards above it grow when their stacks come, so it waits for its own.
    if (isLoaded) requestAnimationFrame(() => card.scrollIntoView({ block: 'nearest' }));
  }
</script>

<article
  aria-label={problem.message}
  class={[
    'bg-page scroll-my-3.5 overflow-hidden rounded-lg border',
    isChosen ? 'border-accent' : 'border-line',
  ]}
  {@attach scrollToIfChosen}
>
  <div class="flex flex-col gap-0.5 px-3 pt-1.5 pb-2.5">
    <div class="flex items-center gap-2 text-sm">
      <SourceName name={problem.source} class="font-semibold" />
      <span class="text-faint flex-1 whitespace-nowrap tabular-nums">
        {problem.count === 1 ? 'once' : `${formatCount(problem.count)} times`} ·
        {formatAge(now() - problem.time)} ago
      </span>
      <IconButton
        icon={isOpen ? ChevronDown : ChevronRight}
        label="Details"
        class="-mr-1.5"
        aria-expanded={isOpen}
        onclick={() => (isOpen = !isOpen)}
      />
    </div>
    <h3 class="text-bad font-medium wrap-anywhere">{problem.message}</h3>
    <PlaceLink {problem} class="self-start text-sm wrap-anywhere" />
  </div>
  {#if isOpen && details}
    {#if details.excerpt}<SourceLines excerpt={details.excerpt} marked={details.line} />{/if}
    <Stack {details} />
  {/if}
  <div class="border-line flex border-t p-0.5">
    <button class="button button-quiet" onclick={() => dashboard.showInLog(problem)}>
      <Logs size={13} />Show in log
    </button>
    <button
      class="button button-quiet"
      title="Copy a report for a teammate or a coding agent"
      disabled={!details}
      onclick={() => details && dashboard.copy('the report', reportOf({ ...details, ...problem }))}
    >
      <Copy size={13} />Copy
    </button>
    {#if session.canControl}
      <button class="button button-quiet ml-auto" onclick={() => dashboard.dismiss([problem])}>
        <EyeOff size={13} />Dismiss
      </button>
    {/if}
  </div>
</article>
