<script lang="ts">
  import { groupsOf, namedRules } from '../../../shared/rules/names.ts';
  import { NO_RULES } from '../../../shared/rules/rule-set.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import Switch from '../controls/Switch.svelte';
  import RuleList from './RuleList.svelte';

  const { session, filters } = useDashboard();

  const config = $derived(session.state?.rules ?? NO_RULES);
  const groups = $derived(
    groupsOf(config)
      .map(({ owner, rules }) => ({
        owner,
        named: namedRules(rules, owner),
        filter: config.filters.find((each) => each === rules),
      }))
      .filter(({ named }) => named.length > 0),
  );
</script>

{#if groups.length > 0}
  <section class="flex flex-col gap-2">
    <h3 class="heading">From the config</h3>
    {#each groups as { owner, named, filter } (owner)}
      <div class="border-line bg-page rounded-lg border px-2.5 py-1.5">
        <div class="flex min-h-6 items-center gap-2">
          {#if filter}
            <Switch
              label={filter.name}
              on={filters.isEnabled(filter)}
              onchange={(on) => filters.switchConfigFilter(filter, on)}
            />
          {/if}
          <span class={['truncate font-medium', !filter && 'first-letter:uppercase']}>
            {filter?.name ?? owner.replace('the ', '')}
          </span>
          {#if filter?.sources}<span class="text-faint truncate text-sm">
              {filter.sources.join(', ')}
            </span>{/if}
        </div>
        <RuleList rules={named} isActive={!filter || filters.isEnabled(filter)} />
      </div>
    {/each}
  </section>
{/if}
