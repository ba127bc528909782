<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { keyLabel, pageCommands } from '../../state/commands.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import Dialog from '../controls/Dialog.svelte';
  import IconButton from '../controls/IconButton.svelte';

  const dashboard = useDashboard();
  const close = (): void => (dashboard.layout.dialog = undefined);

  const keys = [
    ['Ctrl K', 'All commands'],
    ...pageCommands(dashboard).flatMap(({ key, title }) => (key ? [[keyLabel(key), title]] : [])),
    ['Esc', 'Close the panel'],
  ];

  const QUERIES = [
    ['timeout db', 'Both words, in any case'],
    ['"no such file"', 'A phrase'],
    ['-health', 'Without this'],
    ['(a OR b) c', 'Either'],
    ['/5\\d\\d \\d+ms/', 'An RE2 regex; add i for any case'],
    ['source:api,web', 'From these sources'],
    ['level>=warning', 'By level'],
    ['status>=500', 'A field of JSON or logfmt'],
    ['user.id=7', 'A field within a field'],
  ];
</script>

<Dialog label="Help" onclose={close}>
  <div class="relative grid gap-x-8 gap-y-5 p-5 text-sm sm:grid-cols-2">
    <IconButton icon={X} label="Close" class="absolute top-3 right-3" onclick={close} />
    <section>
      <h2 class="heading mb-2">Keys</h2>
      <dl class="grid grid-cols-[3.25rem_1fr] gap-y-1.5">
        {#each keys as [key, title] (key)}<dt><kbd>{key}</kbd></dt>
          <dd>{title}</dd>{/each}
      </dl>
    </section>
    <section>
      <h2 class="heading mb-2">Search</h2>
      <dl class="grid grid-cols-[auto_1fr] gap-x-3 gap-y-1.5">
        {#each QUERIES as [query, meaning] (query)}<dt><code class="text-accent">{query}</code></dt>
          <dd>{meaning}</dd>{/each}
      </dl>
    </section>
  </div>
</Dialog>
