<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import Search from '@lucide/svelte/icons/search';
  import { SvelteSet } from 'svelte/reactivity';
  import { jqPath, pickingFields } from '../../../shared/filters/recipes.ts';
  import { counted } from '../../../shared/wording/format.ts';
  import { quoteTerm, quoteValue } from '../../../shared/query/print.ts';
  import type { DataNode, DataTree } from '../../../shared/view/inspector/data-tree.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { followId } from '../../state/following.ts';
  import IconButton from '../controls/IconButton.svelte';
  import Message from '../log/Message.svelte';

  const { title, data, source }: { title: string; data: DataTree; source: string } = $props();
  const dashboard = useDashboard();
  const { filters, lens } = dashboard;

  const closed = new SvelteSet<string>();
  let picked = $state.raw<DataNode['path'][]>([]);
  /** The filter that the ticks have made. */
  let filterName = $state<string>();

  const ticks = $derived(
    filters.choices.personal.some(({ name }) => name === filterName) ? picked : [],
  );
  const isTicked = (key: string): boolean => ticks.some((path) => jqPath(path) === key);
  const visible = $derived(
    data.nodes.filter(
      ({ path }) => !path.some((_, depth) => depth > 0 && closed.has(jqPath(path.slice(0, depth)))),
    ),
  );

  function tick({ path }: DataNode, query: string): void {
    const key = jqPath(path);
    picked = isTicked(key) ? ticks.filter((each) => jqPath(each) !== key) : [...ticks, path];
    filterName = filters.replace(
      filterName ?? '',
      picked.length > 0 ? pickingFields(query, picked, source) : undefined,
    );
    lens.set({ raw: false });
  }

  function search({ path, value = '', isCut }: DataNode): void {
    const field = path.join('.');
    const isField =
      !isCut && /^[A-Za-z_@][\w.@-]*$/.test(field) && !/^(?:source|stream|level)$/.test(field);
    lens.narrowBy(isField ? `${field}=${quoteValue(value)}` : quoteTerm(value));
  }
</script>

<section class="flex flex-col gap-1.5">
  <div class="flex items-baseline justify-between gap-3">
    <h3 class="heading shrink-0">{title}</h3>
    {#if data.query !== undefined}
      <p class="text-faint truncate text-sm">
        {ticks.length > 0 ? `Added as “${filterName}”` : 'Tick fields to show only those'}
      </p>
    {/if}
  </div>
  <ul class="-mx-1.5 max-h-[45vh] overflow-y-auto font-mono text-sm leading-6">
    {#each visible as node, index (index)}
      {@const key = jqPath(node.path)}
      <li class="group hover:bg-hover flex items-start rounded-md pl-1.5">
        <label
          class={[
            'flex min-w-0 flex-1 items-start gap-2',
            data.query !== undefined && 'cursor-pointer',
          ]}
          style:padding-left="{(node.path.length - 1) * 14}px"
        >
          {#if data.query !== undefined}
            {@const { query } = data}
            <input
              type="checkbox"
              class="accent-accent mt-1.5 size-3 shrink-0"
              aria-label={node.path.join('.')}
              checked={isTicked(key)}
              onchange={() => tick(node, query)}
            />
          {/if}
          <span class="text-soft max-w-1/2 shrink-0 truncate">{node.path.at(-1)}</span>
          {#if node.id}
            {@const { id } = node}
            <button
              class="text-accent decoration-accent/50 text-left wrap-anywhere underline decoration-dotted underline-offset-3 select-text hover:decoration-solid"
              title="Follow {id}"
              onclick={() => followId(dashboard, id)}
            >
              {id}
            </button>
          {:else if node.content}
            <span
              class={[
                'line-clamp-3 wrap-anywhere',
                node.isString ? 'text-(--ansi-2)' : 'text-(--ansi-4)',
              ]}
            >
              <Message content={node.content} {source} />{node.isCut ? '…' : ''}
            </span>
          {/if}
        </label>
        {#if node.value === undefined}
          <IconButton
            icon={ChevronRight}
            label="Fold {node.path.join('.')}"
            aria-expanded={!closed.has(key)}
            class="aria-expanded:rotate-90"
            onclick={() => closed.delete(key) || closed.add(key)}
          />
        {:else}
          <IconButton
            icon={Search}
            label="Search for this {node.path.join('.')}"
            class="opacity-0 group-hover:opacity-100 focus-visible:opacity-100 pointer-coarse:opacity-100"
            onclick={() => search(node)}
          />
        {/if}
      </li>
    {/each}
  </ul>
  {#if data.more > 0}<p class="text-faint text-sm">… and {counted(data.more, 'more field')}</p>{/if}
</section>
