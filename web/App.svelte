<script lang="ts">
  import Header from './components/chrome/Header.svelte';
  import Notices from './components/chrome/Notices.svelte';
  import StatusBar from './components/chrome/StatusBar.svelte';
  import Log from './components/log/Log.svelte';
  import Sidebar from './components/sidebar/Sidebar.svelte';
  import { Lens } from './state/lens.svelte.ts';
  import { Scroller } from './state/scroller.svelte.ts';
  import { Session } from './state/session.svelte.ts';

  const session = new Session();
  const lens = new Lens();
  const scroller = new Scroller();
  session.onFrame = (frame) => scroller.show(frame);

  $effect(() => {
    void session.view?.remote.setSettings(lens.settings);
  });
  $effect(() => {
    void session.view?.remote.setViewport(scroller.viewport);
  });

  const activity = $derived.by(() => {
    if (session.status.name === 'connecting') return 'Connecting…';
    if (session.status.name !== 'live') return 'Reconnecting…';
    return scroller.following ? 'Following' : 'Paused';
  });

  function onkeydown(event: KeyboardEvent): void {
    if (event.target instanceof HTMLInputElement) return;
    if (event.key === '/') document.getElementById('search')?.focus();
    else if (event.key === 'End') scroller.follow();
    else return;
    event.preventDefault();
  }
</script>

<svelte:head>
  <title>{session.state ? `${session.state.project} · Jaffle` : 'Jaffle'}</title>
</svelte:head>
<svelte:window {onkeydown} />

<div class="flex h-dvh flex-col">
  <Header state={session.state} {lens} />
  <div class="flex min-h-0 flex-1 max-md:flex-col">
    <Sidebar {session} {lens} />
    <main class="flex min-h-0 min-w-0 flex-1 flex-col">
      <Notices {session} />
      <Log {session} {lens} {scroller} />
      <StatusBar frame={scroller.frame} {activity} />
    </main>
  </div>
</div>
