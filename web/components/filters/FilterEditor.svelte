<script lang="ts">
  import { untrack } from 'svelte';
  import { LEVELS } from '../../../shared/log/level.ts';
  import { namedRules } from '../../../shared/rules/names.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import type { Editing } from '../../state/layout.svelte.ts';
  import Panel from '../controls/Panel.svelte';
  import CodeInput from './CodeInput.svelte';
  import { DraftPreview } from './draft-preview.svelte.ts';
  import FieldsInput from './FieldsInput.svelte';
  import PreviewList from './PreviewList.svelte';
  import RuleSection from './RuleSection.svelte';
  import TemplateInput from './TemplateInput.svelte';

  const { editing }: { editing: Editing } = $props();
  const dashboard = useDashboard();
  const { session, filters, layout, lens } = dashboard;

  const draft = $state(
    untrack(() => {
      const {
        suppressQuery = [],
        suppressRequest = [],
        pick = [],
        ...rest
      } = structuredClone(editing.filter);
      return { ...rest, suppressQuery, suppressRequest, pick };
    }),
  );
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
    const first = namedRules(filter, '').find(({ kind }) => kind !== 'level');
    const name = filter.name.trim() || (first?.text ?? `${filter.level} and above`);
    filters.replace(editing.replaces ?? '', { ...filter, name });
    lens.set({ raw: false });
    layout.editing = undefined;
  }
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

    <RuleSection
      title="Hide what a search finds"
      noun="search"
      addLabel="Add a search to hide"
      bind:rules={draft.suppressQuery}
      blank={() => ''}
    >
      {#snippet row(index)}
        <CodeInput
          label="Search to hide"
          placeholder="path=/health status<400"
          problem={preview.errors?.suppressQuery[index]}
          bind:value={draft.suppressQuery[index]}
        />
      {/snippet}
    </RuleSection>

    <RuleSection
      title="Hide whole requests"
      noun="request"
      addLabel="Add a request to hide"
      bind:rules={draft.suppressRequest}
      blank={() => ''}
    >
      {#snippet row(index)}
        <CodeInput
          label="Request to hide"
          placeholder="path=/health"
          problem={preview.errors?.suppressRequest[index]}
          bind:value={draft.suppressRequest[index]}
        />
      {/snippet}
    </RuleSection>

    <RuleSection
      title="Hide lines that match a regex"
      noun="pattern"
      addLabel="Add a pattern to hide"
      bind:rules={draft.suppress}
      blank={() => ''}
    >
      {#snippet row(index)}
        <CodeInput
          label="Pattern to hide"
          placeholder="GET /health"
          problem={preview.errors?.suppress[index]}
          bind:value={draft.suppress[index]}
        />
      {/snippet}
    </RuleSection>

    <RuleSection
      title="Show only some fields"
      noun="choice of fields"
      addLabel="Add a choice of fields"
      bind:rules={draft.pick}
      blank={() => ({ fields: [] })}
    >
      {#snippet row(index, rule)}
        <FieldsInput bind:fields={rule.fields} />
        <CodeInput
          lead="of"
          label="Search for the records to cut down"
          placeholder="every record that has them"
          takesFocus={false}
          problem={preview.errors?.pick[index]}
          bind:value={rule.query}
        />
      {/snippet}
    </RuleSection>

    <RuleSection
      title="Rewrite"
      noun="rewrite"
      addLabel="Add a rewrite"
      bind:rules={draft.replace}
      blank={() => ({ from: '', to: '' })}
    >
      {#snippet row(index, rule)}
        {@const problems = preview.errors?.replace[index]}
        <CodeInput
          lead="from"
          label="Pattern to replace"
          placeholder="^order: (.*)$"
          problem={problems?.from}
          bind:value={rule.from}
        />
        <div class="flex items-center gap-1">
          <span class="text-faint w-8 text-sm">to</span>
          <TemplateInput
            bind:value={rule.to}
            completions={preview.completions[index]}
            invalid={!!problems?.to}
          />
        </div>
        {@render error(problems?.to)}
      {/snippet}
    </RuleSection>
    {@render error(dashboard.stalledDraft)}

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
