<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import X from '@lucide/svelte/icons/x';
  import { onMount } from 'svelte';
  import { encode } from 'uqr';
  import { messageOf } from '../../../shared/wording/errors.ts';
  import { counted } from '../../../shared/wording/format.ts';
  import type { Share } from '../../../shared/protocol.ts';
  import { copyText } from '../../clipboard.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import Dialog from '../controls/Dialog.svelte';
  import IconButton from '../controls/IconButton.svelte';

  /** How soon the dialog shows a change made elsewhere, as by `jaffle share --lan`. */
  const REFRESH_MS = 2000;

  const { session, layout } = useDashboard();
  const close = (): void => (layout.dialog = undefined);

  let share = $state.raw<Share>();
  let chosen = $state(0);
  let note = $state('');
  let failure = $state('');
  let isBusy = $state(false);
  /** Counts the owner's changes, so that an answer from before one of them can be dropped. */
  let changes = 0;

  const link = $derived(share?.links[chosen] ?? share?.links[0]);
  // A phone that scanned a loopback link would look for the dashboard on itself.
  const code = $derived(link && share?.isOnNetwork ? encode(link, { border: 2 }) : undefined);
  const path = $derived(
    code?.data
      .flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')))
      .join(''),
  );

  async function refresh(): Promise<void> {
    if (isBusy) return;
    const before = changes;
    try {
      const loaded = await session.loadShare();
      if (changes !== before) return;
      if (loaded.isOpen !== share?.isOpen) note = failure = '';
      share = loaded;
    } catch (error) {
      if (!share) failure = messageOf(error);
    }
  }

  async function change(request: () => Promise<Share>, done: string): Promise<void> {
    if (isBusy) return;
    changes++;
    isBusy = true;
    note = failure = '';
    try {
      share = await request();
      note = done;
    } catch (error) {
      failure = messageOf(error);
    }
    isBusy = false;
    void session.refreshShare();
  }

  const setOpen = (isOpen: boolean): Promise<void> =>
    change(
      () => session.client.setOpenToNetwork(isOpen),
      isOpen ? 'Opened.' : 'Closed. Teammates are disconnected.',
    );

  const revoke = (): Promise<void> =>
    change(() => session.client.share(true), 'The old link no longer works.');

  async function copy(text: string): Promise<void> {
    note = (await copyText(text)) ? 'Copied.' : 'This browser did not allow copying.';
  }

  onMount(() => {
    void refresh();
    const timer = setInterval(refresh, REFRESH_MS);
    return () => clearInterval(timer);
  });
</script>

<Dialog label="Share" onclose={close}>
  <div class="relative flex gap-5 p-5 max-sm:flex-col">
    <IconButton icon={X} label="Close" class="absolute top-3 right-3" onclick={close} />
    {#if code}
      <svg
        role="img"
        aria-label="QR code of the link"
        viewBox="0 0 {code.size} {code.size}"
        shape-rendering="crispEdges"
        class="size-44 shrink-0 rounded-md bg-[#fff] fill-[#000]"
      >
        <path d={path} />
      </svg>
    {/if}
    <div class="flex min-w-0 flex-1 flex-col gap-3">
      <h2 class="font-semibold">Share these logs</h2>
      {#if share?.isOnNetwork}
        <p class="text-soft">
          Anyone on your network with this link can read them, with filters of their own, and can
          run nothing. It is plain http.
        </p>
      {:else if share?.isOpen}
        <p class="text-soft">
          The dashboard is open, but this machine is on no network. The link for teammates will show
          here once it joins one.
        </p>
      {:else if share}
        <p class="text-soft">Only this machine, or a tunnel to it, can open this link.</p>
      {/if}
      {#each share?.links ?? [] as each, index (each)}
        <div class="flex gap-2">
          <input
            readonly
            aria-label="Link {index + 1}"
            class="field flex-1 font-mono text-sm text-ellipsis"
            value={each}
            onfocus={() => (chosen = index)}
          />
          <button
            class={['button h-7.5', share?.isOnNetwork && index === chosen && 'button-primary']}
            onclick={() => copy(each)}
          >
            <Copy size={14} />Copy
          </button>
        </div>
      {/each}
      {#if share && !share.isOpen}
        <section class="border-line rounded-md border p-3">
          <h3 class="font-medium">If you open it to your network</h3>
          <ul class="text-soft mt-1 list-disc pl-5">
            <li>
              Anyone there with the link can read all the logs, earlier runs too. They can run
              nothing.
            </li>
            <li>It is plain http, so whoever can watch the network can read along.</li>
            <li>It lasts until the project stops, or until you close it here.</li>
          </ul>
        </section>
      {/if}
      {#if failure}
        <p role="alert" class="text-bad">{failure}</p>
      {/if}
      <div class="mt-auto flex flex-wrap items-center gap-x-3 gap-y-2 text-sm">
        <span class="text-soft">{counted(session.state?.viewers ?? 0, 'viewer')} now</span>
        <span role="status" class="text-faint">{note}</span>
        <div class="ml-auto flex gap-2">
          {#if share}
            {@const { isOpen } = share}
            <button
              class={['button', !isOpen && 'button-primary']}
              onclick={() => setOpen(!isOpen)}
            >
              {isOpen ? 'Close to the network' : 'Open to the network'}
            </button>
          {/if}
          <button
            class="button text-bad"
            title="Replace the link, and disconnect those who use it"
            onclick={revoke}
          >
            Revoke link
          </button>
        </div>
      </div>
    </div>
  </div>
</Dialog>
