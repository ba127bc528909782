<script lang="ts">
  import { hiding, highlighting } from '../../../shared/filters/recipes.ts';
  import { regexTerm } from '../../../shared/query/print.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import RuleActions from '../controls/RuleActions.svelte';

  const {
    label,
    regex,
    source,
    compact,
  }: { label: string; regex: string; source: string; compact?: boolean } = $props();
  const dashboard = useDashboard();
</script>

<RuleActions
  {compact}
  onhide={() => dashboard.addFilter(hiding(label, regexTerm(regex), source))}
  onhighlight={() => dashboard.addFilter(highlighting(label, regex, source))}
  ononly={() => dashboard.lens.set({ query: regexTerm(regex) })}
/>
