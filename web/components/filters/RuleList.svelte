<script lang="ts">
  import { formatCount } from '../../../shared/wording/format.ts';
  import type { NamedRule } from '../../../shared/rules/names.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';

  const { rules, isActive }: { rules: NamedRule[]; isActive: boolean } = $props();
  const { session, filters } = useDashboard();

  const VERBS = {
    level: 'below',
    suppress_regex: 'hide',
    suppress_query: 'hide',
    suppress_request: 'hide all',
    pick_fields: 'only',
    replace_regex: 'rewrite',
  };
</script>

<ul class="flex flex-col text-sm">
  {#each rules as { kind, text, name } (name)}
    {@const isOn = !filters.choices.off.includes(name)}
    <li>
      <label class="flex min-h-6 cursor-pointer items-center gap-2">
        <input
          type="checkbox"
          class="accent-accent mx-1.5 size-3 shrink-0"
          checked={isOn}
          disabled={!isActive}
          onchange={() => filters.switchRule(name, !isOn)}
        />
        <span class="text-faint w-10 shrink-0">{VERBS[kind]}</span>
        <code
          class={[
            'min-w-0 flex-1 truncate',
            isOn && isActive ? 'text-soft' : 'text-faint',
            !isOn && 'line-through',
          ]}
          title={text}
        >
          {text}
        </code>
        {#if isOn && isActive}
          <span class="text-faint tabular-nums" title="Lines that it has hidden or changed">
            {formatCount(session.summary?.hits.get(name) ?? 0)}
          </span>
        {/if}
      </label>
      {#if filters.failures[name]}<p class="text-bad pb-1 pl-8 wrap-anywhere">
          {filters.failures[name]}
        </p>{/if}
    </li>
  {/each}
</ul>
