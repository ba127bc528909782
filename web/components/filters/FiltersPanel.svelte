<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import Plus from '@lucide/svelte/icons/plus';
  import Undo2 from '@lucide/svelte/icons/undo-2';
  import Upload from '@lucide/svelte/icons/upload';
  import { counted } from '../../../shared/wording/format.ts';
  import { MAX_CONFIG_BYTES } from '../../../shared/limits.ts';
  import { saveFile } from '../../export.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { REPLACED } from '../../state/view-worker.ts';
  import IconButton from '../controls/IconButton.svelte';
  import Panel from '../controls/Panel.svelte';
  import Switch from '../controls/Switch.svelte';
  import ConfigRules from './ConfigRules.svelte';
  import PersonalFilter from './PersonalFilter.svelte';

  const dashboard = useDashboard();
  const { filters, layout, lens, notices } = dashboard;

  const personal = $derived(filters.choices.personal);
  let picker: HTMLInputElement | undefined;
  let importError = $state<string>();

  async function exportAll(): Promise<void> {
    const text = await dashboard.request((view) => view.printFilters(personal));
    if (text !== REPLACED) saveFile('jaffle-filters.hcl', new Blob([text], { type: 'text/plain' }));
  }

  async function importFrom(input: HTMLInputElement): Promise<void> {
    const [file] = input.files ?? [];
    if (!file) return;
    const result =
      file.size > MAX_CONFIG_BYTES
        ? { error: `${file.name} is larger than ${MAX_CONFIG_BYTES >> 20} MB.` }
        : await dashboard.request(async (view) =>
            view.importFilters(file.name, new Uint8Array(await file.arrayBuffer())),
          );
    input.value = '';
    if (result === REPLACED) return;
    importError = 'error' in result ? result.error : undefined;
    if ('error' in result) return;
    filters.add(...result.filters);
    notices.say(`Imported ${counted(result.filters.length, 'filter')}.`, () => filters.undo());
  }
</script>

<Panel title="Filters">
  {#snippet actions()}
    <IconButton
      icon={Undo2}
      label="Undo"
      disabled={!filters.canUndo}
      onclick={() => filters.undo()}
    />
    <IconButton icon={Upload} label="Import from HCL" onclick={() => picker?.click()} />
    <IconButton
      icon={Download}
      label="Export as HCL"
      disabled={personal.length === 0}
      onclick={exportAll}
    />
    <input
      type="file"
      hidden
      accept=".hcl,.json,.txt"
      bind:this={picker}
      onchange={({ currentTarget }) => importFrom(currentTarget)}
    />
  {/snippet}

  <div class="flex items-center gap-2">
    <Switch
      label="Raw feed, with no rules"
      on={lens.view.raw}
      onchange={(raw) => lens.set({ raw })}
    />
    <p>
      <span class="font-medium">Raw feed</span>
      <span class="text-faint ml-1 text-sm">Every line as it was written</span>
    </p>
  </div>

  {#if importError}
    <div role="alert" class="bg-bad/10 rounded-lg p-2.5">
      <p class="font-medium">Nothing was imported.</p>
      <pre class="mt-1 wrap-anywhere whitespace-pre-wrap">{importError}</pre>
    </div>
  {/if}

  <ConfigRules />

  <section class="flex flex-col gap-2">
    <h3 class="heading">Yours, in this browser</h3>
    {#if personal.length > 0}
      <ol aria-label="Your filters" class="flex flex-col gap-2">
        {#each personal as filter, index (filter.name)}<PersonalFilter {filter} {index} />{/each}
      </ol>
    {:else}
      <p class="text-soft">
        None yet. Select text in the log, click a line or open Patterns to make one with no regex.
      </p>
    {/if}
    <button class="button self-start" onclick={() => layout.edit()}>
      <Plus size={14} />New filter
    </button>
  </section>
</Panel>
