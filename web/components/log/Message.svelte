<script lang="ts">
  import type { WrittenPlace } from '../../../shared/records/places.ts';
  import type { Content } from '../../../shared/view/rows/fragments.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { editorLinksOf } from '../../state/editor-links.ts';
  import { nodesFor } from './fragment-nodes.ts';

  /** Paths are resolved from the folder of `source`. Without one, none is a link. */
  const { content, source }: { content: Content; source?: string } = $props();
  const editorLinks = editorLinksOf(useDashboard());

  const linkTo = (place: WrittenPlace): string | undefined => source && editorLinks(source, place);
</script>

<span {@attach (element) => element.replaceChildren(...nodesFor(content, linkTo))}></span>
