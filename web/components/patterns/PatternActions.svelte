<script lang="ts">
  import { hiding, highlighting } from '../../../shared/filters/recipes.ts';
  import { quoteValue } from '../../../shared/query/print.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import RuleActions from '../controls/RuleActions.svelte';

  interface Props {
    label: string;
    query: string;
    regex: string;
    source: string;
    compact?: boolean;
  }

  const { label, query, regex, source, compact }: Props = $props();
  const dashboard = useDashboard();
</script>

<RuleActions
  {compact}
  onhide={() => dashboard.addFilter(hiding(label, query, source))}
  onhighlight={() => dashboard.addFilter(highlighting(label, regex, source))}
  ononly={() => dashboard.lens.set({ query: `source:${quoteValue(source)} ${query}` })}
/>
