<script lang="ts">
  import type { ClassValue } from 'svelte/elements';
  import { formatPlace, type Problem } from '../../../shared/problems/problem.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { editorUrl } from '../../../shared/problems/editors.ts';

  interface Props {
    problem: Problem;
    /** Only the file's name and the line, where there is little room. */
    isShort?: boolean;
    class?: ClassValue;
  }

  const { problem, isShort = false, class: more }: Props = $props();
  const { session, preferences } = useDashboard();

  const { file, line, column } = $derived(problem);
  const place = $derived(formatPlace(problem));
  const text = $derived(
    isShort ? formatPlace({ file: file?.split('/').at(-1) ?? null, line, column: null }) : place,
  );
  // Only the owner is told the project's folder, so only the owner gets a link.
  const directory = $derived(session.state?.directory);
  const href = $derived(
    directory && file && editorUrl(preferences.editor, `${directory}/${file}`, line, column),
  );
</script>

{#if href}
  <a
    class={['text-accent font-mono hover:underline', more]}
    {href}
    title="Open {place} in your editor"
  >
    {text}
  </a>
{:else if place}
  <span class={['text-soft font-mono', more]} title={place}>{text}</span>
{/if}
