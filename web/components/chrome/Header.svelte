<script lang="ts">
  import ChartNoAxesGantt from '@lucide/svelte/icons/chart-no-axes-gantt';
  import Columns3 from '@lucide/svelte/icons/columns-3';
  import Command from '@lucide/svelte/icons/command';
  import ListFilter from '@lucide/svelte/icons/list-filter';
  import GitBranch from '@lucide/svelte/icons/git-branch';
  import Menu from '@lucide/svelte/icons/menu';
  import Moon from '@lucide/svelte/icons/moon';
  import Shapes from '@lucide/svelte/icons/shapes';
  import Share2 from '@lucide/svelte/icons/share-2';
  import Sun from '@lucide/svelte/icons/sun';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import { counted } from '../../../shared/wording/format.ts';
  import { LEVELS } from '../../../shared/log/level.ts';
  import logo from '../../logo.svg';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';
  import HealthCounts from './HealthCounts.svelte';
  import SearchBox from './SearchBox.svelte';

  const { session, lens, layout, filters, preferences } = useDashboard();

  const problemCount = $derived(session.state?.problems.length ?? 0);
  const filterCount = $derived(
    (session.state?.rules.filters.filter((filter) => filters.isEnabled(filter)).length ?? 0) +
      filters.choices.personal.filter(({ enabled }) => enabled).length,
  );
</script>

<header
  class="border-line bg-panel flex flex-wrap items-center gap-x-3 gap-y-2 border-b py-2 pr-2 pl-3"
>
  <div class="flex min-w-0 items-center gap-2 max-md:flex-1 md:max-w-96 md:min-w-69">
    <IconButton
      icon={Menu}
      label="Sources"
      class="-ml-1 md:hidden"
      aria-expanded={layout.showsSources}
      onclick={() => (layout.showsSources = !layout.showsSources)}
    />
    <img src={logo} alt="" class="ml-1 size-4 max-md:hidden" />
    <h1 class="truncate font-semibold">{session.state?.project ?? 'Jaffle'}</h1>
    {#if session.state?.branch}
      <span
        class="text-faint flex min-w-0 shrink-[4] items-center gap-1 text-xs max-sm:hidden"
        title="Branch {session.state.branch}"
      >
        <GitBranch size={12} class="shrink-0" /><span class="truncate">{session.state.branch}</span>
      </span>
    {/if}
    {#if session.status.name === 'live'}<HealthCounts />{/if}
  </div>

  <div class="flex min-w-0 flex-1 gap-2 max-md:order-last max-md:basis-full max-md:pr-1">
    <SearchBox />
    <select
      class="field text-sm"
      aria-label="Level"
      bind:value={() => lens.view.level, (level) => lens.set({ level })}
    >
      <option value={undefined}>All levels</option>
      {#each LEVELS.slice(1) as level (level)}<option value={level}>≥ {level}</option>{/each}
    </select>
  </div>

  <div class="flex items-center sm:gap-0.5 max-sm:[&>.button]:px-1.5">
    <button
      class="button button-quiet"
      aria-pressed={layout.panel === 'problems'}
      onclick={() => layout.toggle('problems')}
    >
      <TriangleAlert size={14} /><span class="max-xl:sr-only">Problems</span>
      {#if problemCount > 0}
        <span class="bg-bad text-on-accent rounded-full px-1.5 text-xs font-semibold tabular-nums">
          {problemCount}
        </span>
      {/if}
    </button>
    <button
      class="button button-quiet"
      aria-pressed={layout.panel === 'filters'}
      onclick={() => layout.toggle('filters')}
    >
      <ListFilter size={14} /><span class="max-xl:sr-only">Filters</span>
      {#if filterCount > 0}<span class={['tabular-nums', lens.view.raw && 'line-through']}>
          {filterCount}
        </span>{/if}
    </button>
    <button
      class="button button-quiet"
      aria-pressed={layout.panel === 'patterns'}
      onclick={() => layout.toggle('patterns')}
    >
      <Shapes size={14} /><span class="max-xl:sr-only">Patterns</span>
    </button>
    <button
      class="button button-quiet"
      aria-pressed={layout.panel === 'fields'}
      onclick={() => layout.toggle('fields')}
    >
      <Columns3 size={14} /><span class="max-xl:sr-only">Fields</span>
    </button>
    {#if session.state?.telemetry || lens.view.trace}
      <button
        class="button button-quiet"
        aria-pressed={lens.view.trace !== undefined}
        onclick={() => lens.showTrace(lens.view.trace === 'list' ? undefined : 'list')}
      >
        <ChartNoAxesGantt size={14} /><span class="max-xl:sr-only">Traces</span>
      </button>
    {/if}
    {#if session.canControl}
      <button class="button button-quiet" onclick={() => (layout.dialog = 'share')}>
        <Share2 size={14} /><span class="max-xl:sr-only">Share</span>
        {#if session.state?.viewers}<span class="text-good max-sm:sr-only">
            {counted(session.state.viewers, 'viewer')}
          </span>{/if}
      </button>
    {/if}
    <span class="bg-line mx-1.5 h-4 w-px max-md:hidden"></span>
    <IconButton
      icon={preferences.theme === 'dark' ? Sun : Moon}
      label="Switch the theme"
      class="size-7 max-sm:hidden"
      onclick={() => preferences.toggleTheme()}
    />
    <IconButton
      icon={Command}
      label="Commands (Ctrl-K)"
      class="size-7"
      onclick={() => (layout.dialog = 'palette')}
    />
  </div>
</header>
