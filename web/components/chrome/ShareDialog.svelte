<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import X from '@lucide/svelte/icons/x';
  import { encode } from 'uqr';
  import { messageOf } from '../../../shared/errors.ts';
  import { counted } from '../../../shared/format.ts';
  import type { Share } from '../../../shared/protocol.ts';
  import { copyText } from '../../clipboard.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import Dialog from '../controls/Dialog.svelte';
  import IconButton from '../controls/IconButton.svelte';

  const { session, layout } = useDashboard();
  const close = (): void => (layout.dialog = undefined);

  let share = $state.raw<Share>();
  let chosen = $state(0);
  let note = $state('');

  const link = $derived(share?.links[chosen] ?? share?.links[0]);
  const code = $derived(link ? encode(link, { border: 2 }) : undefined);
  const path = $derived(
    code?.data
      .flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')))
      .join(''),
  );

  async function load(revoke: boolean): Promise<void> {
    try {
      share = await session.loadShare(revoke);
      note = revoke ? 'The old link no longer works.' : '';
    } catch (error) {
      note = messageOf(error);
    }
  }

  async function copy(text: string): Promise<void> {
    note = (await copyText(text)) ? 'Copied.' : 'This browser did not allow copying.';
  }

  void load(false);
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
      {:else if share}
        <p class="text-soft">
          Only this machine, or a tunnel to it, can open this link. For teammates, start with <code>
            jaffle --lan
          </code>.
        </p>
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
            class={['button h-7.5', index === chosen && 'button-primary']}
            onclick={() => copy(each)}
          >
            <Copy size={14} />Copy
          </button>
        </div>
      {/each}
      <div class="mt-auto flex items-center gap-3 text-sm">
        <span class="text-soft">{counted(session.state?.viewers ?? 0, 'viewer')} now</span>
        <span role="status" class="text-faint flex-1">{note}</span>
        <button
          class="button text-bad"
          title="Replace the link, and disconnect those who use it"
          onclick={() => load(true)}
        >
          Revoke link
        </button>
      </div>
    </div>
  </div>
</Dialog>
