<script lang="ts">
  import Header from './components/chrome/Header.svelte';
  import Help from './components/chrome/Help.svelte';
  import Notices from './components/chrome/Notices.svelte';
  import Palette from './components/chrome/Palette.svelte';
  import StatusBar from './components/chrome/StatusBar.svelte';
  import TabTitle from './components/chrome/TabTitle.svelte';
  import Toast from './components/chrome/Toast.svelte';
  import FilterEditor from './components/filters/FilterEditor.svelte';
  import FiltersPanel from './components/filters/FiltersPanel.svelte';
  import Inspector from './components/inspector/Inspector.svelte';
  import Panes from './components/log/Panes.svelte';
  import SelectionMenu from './components/log/SelectionMenu.svelte';
  import Timeline from './components/log/Timeline.svelte';
  import PatternsPanel from './components/patterns/PatternsPanel.svelte';
  import Sidebar from './components/sidebar/Sidebar.svelte';
  import TerminalDrawer from './components/terminal/TerminalDrawer.svelte';
  import { Dashboard, provideDashboard } from './state/dashboard.svelte.ts';
  import { handleKey } from './state/keys.ts';

  const dashboard = provideDashboard(new Dashboard());
  const { session, lens, layout, preferences } = dashboard;

  let visibilityState = $state(document.visibilityState);
  $effect(() => void session.worker.ask((view) => view.setVisible(visibilityState === 'visible')));
  $effect.pre(() => void (document.documentElement.dataset.theme = preferences.theme));
</script>

<svelte:window
  onkeydown={(event) => handleKey(dashboard, event)}
  onpopstate={() => dashboard.followAddress()}
/>
<svelte:document bind:visibilityState />
<TabTitle />

<div class="flex h-dvh flex-col">
  <Header />
  <div class="relative flex min-h-0 flex-1">
    <Sidebar />
    <main class="flex min-w-0 flex-1 flex-col">
      <Notices />
      <div class="relative flex min-h-0 flex-1 flex-col">
        <!-- The log stays beneath a trace, and so keeps its place. -->
        <div class="isolate flex min-h-0 flex-1 flex-col" inert={lens.view.trace !== undefined}>
          <Timeline />
          <Panes />
        </div>
        {#if lens.view.trace}
          {#await import('./components/traces/Traces.svelte') then { default: Traces }}<Traces
            />{/await}
        {/if}
      </div>
      {#if layout.terminal && session.state?.role === 'owner'}
        {#key layout.terminal}<TerminalDrawer name={layout.terminal} />{/key}
      {/if}
      <StatusBar />
    </main>
    {#if layout.panel === 'inspector'}
      <Inspector />
    {:else if layout.panel === 'problems'}
      {#await import('./components/problems/ProblemsPanel.svelte') then { default: ProblemsPanel }}
        <ProblemsPanel />
      {/await}
    {:else if layout.panel === 'patterns'}
      <PatternsPanel />
    {:else if layout.panel === 'fields'}
      {#await import('./components/fields/FieldsPanel.svelte') then { default: FieldsPanel }}
        <FieldsPanel />
      {/await}
    {:else if layout.panel === 'filters' && layout.editing}
      {#key layout.editing}<FilterEditor editing={layout.editing} />{/key}
    {:else if layout.panel === 'filters'}
      <FiltersPanel />
    {/if}
  </div>
</div>

<SelectionMenu />
<Toast />
{#if layout.dialog === 'palette'}<Palette />{:else if layout.dialog === 'help'}<Help
  />{:else if layout.dialog === 'share'}{#await import('./components/chrome/ShareDialog.svelte') then { default: ShareDialog }}<ShareDialog
    />{/await}{/if}
