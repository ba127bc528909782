<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { untrack } from 'svelte';
  import type { WrittenFilter } from '../../../shared/filters/written-filter.ts';
  import { LEVELS } from '../../../shared/log/level.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import type { Editing } from '../../state/layout.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';
  import Panel from '../controls/Panel.svelte';
  import { DraftPreview } from './draft-preview.svelte.ts';
  import PreviewList from './PreviewList.svelte';
  import TemplateInput from './TemplateInput.svelte';

  const { editing }: { editing: Editing } = $props();
  const dashboard = useDashboard();
  const { session, filters, layout, lens } = dashboard;

  const draft = $state<WrittenFilter>(untrack(() => structuredClone(editing.filter)));
  const preview = new DraftPreview(dashboard, () => ({
    filter: $state.snapshot(draft),
    replaces: editing.replaces,
  }));
  const names = $derived([
    ...new Set([...session.sources.map(({ name }) => name), ...(draft.sources ?? [])]),
  ]);

  function toggleSource(name: string): void {
    const sources = names.filter(
      (each) => (each === name) !== (draft.sources?.includes(each) ?? false),
    );
    draft.sources = sources.length > 0 ? sources : undefined;
  }

  async function save(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const filter = await preview.checked();
    if (!filter) return;
    const name =
      filter.name.trim() ||
      (filter.suppress[0] ?? filter.replace[0]?.from ?? `${filter.level} and above`);
    filters.replace(editing.replaces ?? '', { ...filter, name });
    lens.set({ raw: false });
    layout.editing = undefined;
  }

  const focus = (input: HTMLInputElement): void => void (input.value === '' && input.focus());
  const CODE = {
    class: 'field flex-1 font-mono text-sm',
    autocomplete: 'off',
    autocapitalize: 'off',
    spellcheck: false,
  } as const;
</script>

{#snippet error(message: string | undefined)}
  {#if message}<p role="alert" class="text-bad text-sm wrap-anywhere">{message}</p>{/if}
{/snippet}

<Panel title={editing.replaces ? 'Edit filter' : 'New filter'}>
  <form class="flex flex-col gap-4" onsubmit={save}>
    <div class="flex gap-2">
      <input
        class="field flex-1"
        aria-label="Name"
        placeholder="Name"
        autocomplete="off"
        bind:value={draft.name}
      />
      <select class="field" aria-label="Lowest level" bind:value={draft.level}>
        <option value={undefined}>Any level</option>
        {#each LEVELS.slice(1) as level (level)}<option value={level}>
            {level} and above
          </option>{/each}
      </select>
    </div>

    <div role="group" aria-label="Sources" class="-ml-2.5 -mt-1.5 flex flex-wrap pl-2.5">
      <button
        type="button"
        class="button button-quiet"
        aria-pressed={!draft.sources}
        onclick={() => (draft.sources = undefined)}
      >
        All sources
      </button>
      {#each names as name (name)}
        <button
          type="button"
          class="button button-quiet"
          aria-pressed={draft.sources?.includes(name) ?? false}
          onclick={() => toggleSource(name)}
        >
          {name}
        </button>
      {/each}
    </div>

    <section class="flex flex-col gap-1.5">
      <div class="flex items-center justify-between">
        <h3 class="heading">Hide lines that match</h3>
        <IconButton
          icon={Plus}
          label="Add a pattern to hide"
          onclick={() => draft.suppress.push('')}
        />
      </div>
      {#each draft.suppress.keys() as index (index)}
        {@const problem = preview.errors?.suppress[index]}
        <div class="flex items-center gap-1">
          <input
            {...CODE}
            aria-label="Pattern to hide"
            placeholder="GET /health"
            aria-invalid={!!problem}
            bind:value={draft.suppress[index]}
            {@attach focus}
          />
          <IconButton
            icon={X}
            label="Remove this pattern"
            onclick={() => draft.suppress.splice(index, 1)}
          />
        </div>
        {@render error(problem)}
      {/each}
    </section>

    <section class="flex flex-col gap-1.5">
      <div class="flex items-center justify-between">
        <h3 class="heading">Rewrite</h3>
        <IconButton
          icon={Plus}
          label="Add a rewrite"
          onclick={() => draft.replace.push({ from: '', to: '' })}
        />
      </div>
      {#each draft.replace as rule, index (rule)}
        {@const problems = preview.errors?.replace[index]}
        <div class="flex items-center gap-1">
          <span class="text-faint w-8 text-sm">from</span>
          <input
            {...CODE}
            aria-label="Pattern to replace"
            placeholder="^order: (.*)$"
            aria-invalid={!!problems?.from}
            bind:value={rule.from}
            {@attach focus}
          />
          <IconButton
            icon={X}
            label="Remove this rewrite"
            onclick={() => draft.replace.splice(index, 1)}
          />
        </div>
        {@render error(problems?.from)}
        <div class="mb-1.5 flex items-center gap-1 pr-7">
          <span class="text-faint w-8 text-sm">to</span>
          <TemplateInput
            bind:value={rule.to}
            completions={preview.completions[index]}
            invalid={!!problems?.to}
          />
        </div>
        {@render error(problems?.to)}
      {/each}
      {@render error(dashboard.stalledDraft)}
    </section>

    <div class="flex gap-2">
      <button class="button button-primary" disabled={preview.isEmpty || preview.hasProblem}>
        {editing.replaces ? 'Save' : 'Add filter'}
      </button>
      <button type="button" class="button" onclick={() => (layout.editing = undefined)}>
        Cancel
      </button>
    </div>
  </form>
  <PreviewList result={preview.result} isStale={preview.hasProblem} />
</Panel>
