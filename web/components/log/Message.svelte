<script lang="ts">
  import type { Content } from '../../../shared/view/spans.ts';
  import { nodesFor } from './span-nodes.ts';

  const { content }: { content: Content } = $props();
</script>

<span {@attach (element) => element.replaceChildren(...nodesFor(content))}></span>
