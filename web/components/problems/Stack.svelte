<script lang="ts">
  import { SvelteSet } from 'svelte/reactivity';
  import type { ProblemDetails } from '../../../shared/problems/problem.ts';
  import { foldedText, stackOf } from '../../../shared/problems/stack.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';

  const { details }: { details: ProblemDetails } = $props();
  const { session } = useDashboard();

  const parts = $derived(stackOf(details));
  const lines = $derived(parts.flatMap((part) => part.lines));
  const repeatsCause = $derived(lines.length === 1 && lines[0]?.trim() === details.message);
  /** If so, the lines above them are cut short. A JSON record's fields would push the frames out of sight. */
  const hasOwnFrames = $derived(parts.some(({ kind }) => kind === 'own'));
  const isPython = $derived(lines.some((line) => line.startsWith('  File "')));
  const unfolded = new SvelteSet<number>();

  const LOOKS = { text: 'text-soft', own: 'text-ink font-semibold', foreign: 'text-faint' };

  /** The project's folder is the same in every frame, and would take most of the width. */
  function shortFrame(line: string): string {
    const directory = session.state?.directory;
    // Python's source and carets stay indented under their frame.
    const frame = /^ {4}/.test(line) && isPython ? line.slice(2) : line.trimStart();
    return directory
      ? frame.replace(`file://${directory}/`, '').replace(`${directory}/`, '')
      : frame;
  }
</script>

{#if lines.length > 0 && !repeatsCause}
  <!-- It scrolls, so the keyboard must be able to reach it. -->
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div
    role="group"
    aria-label="Stack trace"
    tabindex="0"
    class="border-line max-h-80 overflow-y-auto border-t px-3 py-2 font-mono text-xs leading-4.5"
  >
    {#each parts as part, index (index)}
      {#if part.kind === 'foreign'}
        <button
          class="text-faint hover:text-accent block pl-[2ch] text-left"
          aria-expanded={unfolded.has(index)}
          onclick={() => unfolded.delete(index) || unfolded.add(index)}
        >
          {foldedText(part)}
        </button>
      {/if}
      {#if part.kind !== 'foreign' || unfolded.has(index)}
        {#each part.lines as line, at (at)}
          <div
            data-kind={part.kind}
            class={[
              'min-h-lh wrap-anywhere whitespace-pre-wrap',
              LOOKS[part.kind],
              index === 0 && hasOwnFrames && 'line-clamp-2',
              part.kind !== 'text' && 'pl-[4ch] -indent-[2ch]',
            ]}
          >
            {part.kind === 'text' ? line : shortFrame(line)}
          </div>
        {/each}
      {/if}
    {/each}
  </div>
{/if}
