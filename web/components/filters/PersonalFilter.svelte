<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import Pencil from '@lucide/svelte/icons/pencil';
  import Save from '@lucide/svelte/icons/save';
  import Trash2 from '@lucide/svelte/icons/trash-2';
  import { messageOf } from '../../../shared/wording/errors.ts';
  import { filtersNeededBy } from '../../../shared/filters/dependencies.ts';
  import type { WrittenFilter } from '../../../shared/filters/written-filter.ts';
  import { filterOwner, namedRules, type NamedRule } from '../../../shared/rules/names.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';
  import Switch from '../controls/Switch.svelte';
  import RuleList from './RuleList.svelte';

  const { filter, index }: { filter: WrittenFilter; index: number } = $props();
  const { session, filters, layout, notices } = useDashboard();

  const rules = $derived(namedRules(filter, filterOwner({ name: filter.name, personal: true })));

  const needed = $derived(filtersNeededBy(filters.choices.personal, index));

  function remove(): void {
    const removed = filter;
    filters.replace(removed.name, undefined);
    notices.say(`Deleted “${removed.name}”.`, () => filters.undo());
  }

  /** What is saved is what is in force here, so the rules that are switched off stay out. */
  function inForce(written: WrittenFilter): WrittenFilter {
    const named = namedRules(written, filterOwner({ name: written.name, personal: true }));
    const isOn = (kind: NamedRule['kind']) => (_: unknown, place: number) =>
      !filters.choices.off.includes(named.filter((rule) => rule.kind === kind)[place]?.name ?? '');
    const { level, suppress, suppressQuery, suppressRequest, pick, replace } = written;
    return {
      ...written,
      level: isOn('level')(level, 0) ? level : undefined,
      suppress: suppress.filter(isOn('suppress_regex')),
      suppressQuery: suppressQuery?.filter(isOn('suppress_query')),
      suppressRequest: suppressRequest?.filter(isOn('suppress_request')),
      pick: pick?.filter(isOn('pick_fields')),
      replace: replace.filter(isOn('replace_regex')),
    };
  }

  const namesOf = (list: WrittenFilter[]): string =>
    new Intl.ListFormat('en').format(list.map(({ name }) => `“${name}”`));

  async function saveToFile(): Promise<void> {
    const moving = [...needed, filter];
    for (const each of moving) {
      try {
        await session.client.saveFilter(inForce(each));
      } catch (error) {
        return notices.add(`Could not save “${each.name}”`, messageOf(error));
      }
      // It comes back as one of the config's, and would otherwise be applied twice.
      filters.replace(each.name, undefined);
    }
    const why = moving.length > 1 ? ' They go together, because their order matters.' : '';
    notices.say(`Moved ${namesOf(moving)} to jaffle.local.hcl.${why}`);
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
          label="Save to jaffle.local.hcl{needed.length > 0 ? `, with ${namesOf(needed)}` : ''}"
          onclick={saveToFile}
        />{/if}
      <IconButton icon={Trash2} label="Delete" onclick={remove} />
    </div>
  </div>
  <RuleList {rules} isActive={filter.enabled} />
</li>
