<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import { onDestroy } from 'svelte';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { ProblemDetailsLoader } from '../../state/problem-details.svelte.ts';
  import Panel from '../controls/Panel.svelte';
  import ProblemCard from './ProblemCard.svelte';
  import ProblemSettings from './ProblemSettings.svelte';

  const dashboard = useDashboard();
  const { session, layout } = dashboard;
  const details = new ProblemDetailsLoader(session);

  /** More problems than this begin folded, so that the list can be taken in at a glance. */
  const FEW = 2;

  const problems = $derived(session.state?.problems ?? []);
  onDestroy(() => (layout.problem = undefined));
</script>

<Panel title="Problems">
  {#snippet actions()}
    {#if session.state?.role === 'owner' && problems.length > 1}
      <button class="button button-quiet" onclick={() => dashboard.dismiss(problems)}>
        Dismiss all
      </button>
    {/if}
  {/snippet}
  {#if details.error && problems.length > 0}
    <p role="alert" class="text-bad flex items-center justify-between gap-3 text-sm">
      Could not load the stack traces: {details.error}
      <button class="button" onclick={() => details.retry()}>Try again</button>
    </p>
  {/if}
  {#if problems.length > 0}
    <div class="flex flex-col gap-3">
      {#each problems as problem, index (problem.firstSeq)}
        {@const startsOpen = problems.length <= FEW || (index === 0 && !layout.problem)}
        <ProblemCard {problem} details={details.of(problem)} {startsOpen} />
      {/each}
    </div>
  {:else}
    <div class="m-auto flex max-w-72 flex-col items-center gap-1.5 pb-10 text-center">
      <CircleCheck size={28} strokeWidth={1.5} class="text-good mb-1" />
      <h3 class="font-semibold">No problems</h3>
      <p class="text-faint text-sm">
        When a source throws, crashes or fails a build, its cause and its line of code show here.
      </p>
    </div>
  {/if}
  {#snippet footer()}
    {#if session.state?.role === 'owner'}<ProblemSettings />{/if}
  {/snippet}
</Panel>
