<script lang="ts">
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { EDITORS, templateFault } from '../../../shared/problems/editors.ts';
  import Switch from '../controls/Switch.svelte';

  const { preferences, notifications } = useDashboard();

  const isPreset = EDITORS.some(({ template }) => template === preferences.editor);
  /** The custom template as it is typed. It is put in force whenever it has no fault. */
  let draft = $state(isPreset ? undefined : preferences.editor);
  const fault = $derived(draft === undefined ? undefined : templateFault(draft.trim()));

  function choose(choice: string): void {
    draft = choice === 'custom' ? preferences.editor : undefined;
    if (choice !== 'custom') preferences.setEditor(choice);
  }

  function edit(text: string | undefined): void {
    draft = text;
    if (text && !fault) preferences.setEditor(text.trim());
  }
</script>

<div class="border-line flex flex-col gap-2 border-t px-3.5 py-2 text-sm">
  <div class="flex items-center justify-between gap-3">
    <label class="text-soft flex items-center gap-2 font-medium">
      Editor
      <select
        class="field h-7"
        bind:value={() => (draft === undefined ? preferences.editor : 'custom'), choose}
      >
        {#each EDITORS as { name, template } (name)}<option value={template}>{name}</option>{/each}
        <option value="custom">Custom</option>
      </select>
    </label>
    {#if notifications.isAvailable}
      <Switch
        label="Notify me of new problems"
        text="Notify me"
        on={notifications.isOn}
        onchange={() => notifications.toggle()}
      />
    {/if}
  </div>
  {#if draft !== undefined}
    <input
      class="field font-mono"
      aria-label="Link template"
      aria-describedby="template-hint"
      aria-invalid={fault !== undefined}
      autocapitalize="off"
      spellcheck="false"
      bind:value={() => draft, edit}
    />
    <p id="template-hint" class={fault ? 'text-bad' : 'text-faint'}>
      {fault ?? '{path}, {line} and {column} are filled in.'}
    </p>
  {/if}
</div>
