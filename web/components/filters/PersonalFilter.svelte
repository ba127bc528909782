<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import Pencil from '@lucide/svelte/icons/pencil';
  import Save from '@lucide/svelte/icons/save';
  import Trash2 from '@lucide/svelte/icons/trash-2';
  import { messageOf } from '../../../shared/errors.ts';
  import type { WrittenFilter } from '../../../shared/filters/written-filter.ts';
  import { filterOwner, namedRules } from '../../../shared/rules/names.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';
  import Switch from '../controls/Switch.svelte';
  import RuleList from './RuleList.svelte';

  const { filter, index }: { filter: WrittenFilter; index: number } = $props();
  const { session, filters, layout, notices } = useDashboard();

  const rules = $derived(namedRules(filter, filterOwner({ name: filter.name, personal: true })));

  function remove(): void {
    const removed = filter;
    filters.replace(removed.name, undefined);
    notices.say(`Deleted “${removed.name}”.`, () => filters.undo());
  }

  /** What is saved is what is in force here, so the rules that are switched off stay out. */
  async function saveToFile(): Promise<void> {
    const isOn = (kind: string) => (_: unknown, place: number) =>
      !filters.choices.off.includes(rules.filter((rule) => rule.kind === kind)[place]?.name ?? '');
    const { name, level, suppress, replace } = filter;
    try {
      await session.client.saveFilter({
        ...filter,
        level: isOn('level')(level, 0) ? level : undefined,
        suppress: suppress.filter(isOn('suppress_regex')),
        replace: replace.filter(isOn('replace_regex')),
      });
      // It comes back as one of the config's, and would otherwise be applied twice.
      filters.replace(name, undefined);
      notices.say(`Moved “${name}” to jaffle.local.hcl.`);
    } catch (error) {
      notices.add(`Could not save “${name}”`, messageOf(error));
    }
  }
</script>

<li class="border-line bg-page rounded-lg border px-2.5 py-1.5">
  <div class="flex items-center gap-2">
    <Switch
      label={filter.name}
      on={filter.enabled}
      onchange={(on) => filters.switchPersonal(filter.name, on)}
    />
    <span class="min-w-0 flex-1 truncate font-medium" title={filter.name}>
      {filter.name}
      {#if filter.sources}<span class="text-faint ml-1 text-sm font-normal">
          {filter.sources.join(', ')}
        </span>{/if}
    </span>
    <div class="-mr-1.5 flex">
      {#if filters.choices.personal.length > 1}
        <IconButton
          icon={ArrowUp}
          label="Move up"
          disabled={index === 0}
          onclick={() => filters.move(index, -1)}
        />
        <IconButton
          icon={ArrowDown}
          label="Move down"
          disabled={index === filters.choices.personal.length - 1}
          onclick={() => filters.move(index, 1)}
        />
      {/if}
      <IconButton
        icon={Pencil}
        label="Edit"
        onclick={() => layout.edit({ filter, replaces: filter.name })}
      />
      {#if session.canControl}<IconButton
          icon={Save}
          label="Save to jaffle.local.hcl"
          onclick={saveToFile}
        />{/if}
      <IconButton icon={Trash2} label="Delete" onclick={remove} />
    </div>
  </div>
  <RuleList {rules} isActive={filter.enabled} />
</li>
