<script lang="ts">
  import { counted } from '../../../shared/format.ts';
  import type { Content } from '../../../shared/view/spans.ts';
  import { lookOf } from './span-style.ts';

  const { content }: { content: Content } = $props();

  const ROLES = { key: 'text-faint', value: 'text-soft' };
</script>

{#each content.spans as { text, style, hit, role, link }, index (index)}
  {#if style || hit || role || link}
    {@const look = hit ? undefined : lookOf(style)}
    <svelte:element
      this={link ? 'a' : hit ? 'mark' : 'span'}
      {...link && { href: link, target: '_blank', rel: 'noreferrer' }}
      class={[
        look?.class,
        hit ? 'bg-hit text-ink rounded-xs' : role && ROLES[role],
        link && 'decoration-faint/60 underline underline-offset-2',
      ]}
      style:color={look?.color}
      style:background={look?.background}
    >
      {text}
    </svelte:element>
  {:else}
    {text}
  {/if}
{/each}{#if content.omitted > 0}<span class="text-faint font-sans select-none">
    … {counted(content.omitted, 'more character')}
  </span>{/if}
