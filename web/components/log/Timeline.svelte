<script lang="ts">
  import { counted } from '../../../shared/wording/format.ts';
  import { formatClock } from '../../../shared/log/clock.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';

  const { session, lens } = useDashboard();

  const HEIGHT = 28;
  /** One error among thousands of lines must still show. */
  const LEAST_HEIGHT = 2;

  const timeline = $derived(session.summary?.timeline);
  const bars = $derived(timeline?.bars ?? []);
  const tallest = $derived(Math.max(1, ...bars.map(([a, b, c]) => a + b + c)));

  /** One path for each level, stacked with errors at the bottom. */
  const paths = $derived.by(() => {
    const tops = bars.map(() => HEIGHT);
    return ([2, 1, 0] as const).map((level) =>
      bars
        .map((bar, x) => {
          if (bar[level] === 0) return '';
          const height = Math.max(
            LEAST_HEIGHT,
            (bar[level] / tallest) * (HEIGHT - 2 * LEAST_HEIGHT),
          );
          const bottom = tops[x] ?? HEIGHT;
          tops[x] = bottom - height;
          return `M${x + 0.1} ${bottom}h.8v${-height}h-.8z`;
        })
        .join(''),
    );
  });

  /** The labels of the sources that restarted, by bar. A job's next run is no restart. */
  const restarts = $derived(
    [...(timeline?.restarts ?? [])].flatMap(([bar, names]) => {
      const labels = session.sources
        .filter(({ name, kind }) => kind !== 'job' && names.includes(name))
        .map(({ label }) => label);
      return labels.length > 0 ? [{ bar, text: `${labels.join(', ')} restarted` }] : [];
    }),
  );

  let hovered = $state<number>();
  let dragFrom = $state<number>();

  const timeOf = (bar: number): number => (timeline ? timeline.start + bar * timeline.barMs : 0);
  const clock = (time: number): string => formatClock(time).slice(0, 8);

  const shaded = $derived.by(() => {
    if (dragFrom !== undefined && hovered !== undefined)
      return [Math.min(dragFrom, hovered), Math.max(dragFrom, hovered) + 1];
    return timeline && lens.view.range?.map((time) => (time - timeline.start) / timeline.barMs);
  });

  function barAt({ clientX, currentTarget }: PointerEvent & { currentTarget: Element }): number {
    const { left, width } = currentTarget.getBoundingClientRect();
    return Math.max(
      0,
      Math.min(bars.length - 1, Math.floor(((clientX - left) / width) * bars.length)),
    );
  }

  function finishDrag(): void {
    const [from = 0, to = 0] = shaded ?? [];
    // A plain click drops the range that there is, or else picks one bar.
    if (dragFrom !== undefined)
      lens.set({
        range: to - from === 1 && lens.view.range ? undefined : [timeOf(from), timeOf(to)],
      });
    dragFrom = undefined;
  }

  const caption = $derived.by(() => {
    const [quiet = 0, warnings = 0, errors = 0] = bars[hovered ?? -1] ?? [];
    if (hovered === undefined) return clock(timeOf(bars.length));
    return [
      clock(timeOf(hovered)),
      counted(quiet + warnings + errors, 'line'),
      errors > 0 && counted(errors, 'error'),
      restarts.find(({ bar }) => bar === hovered)?.text,
    ]
      .filter(Boolean)
      .join(' · ');
  });
</script>

<div class="border-line h-13 shrink-0 border-b px-3 pt-1.5 select-none">
  {#if timeline}
    <svg
      role="img"
      aria-label="Lines over time, by level. Drag to pick a time range."
      viewBox="0 0 {bars.length} {HEIGHT}"
      preserveAspectRatio="none"
      class="border-line h-7 w-full border-b cursor-crosshair touch-none"
      onpointerdown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        dragFrom = hovered = barAt(event);
      }}
      onpointermove={(event) => (hovered = barAt(event))}
      onpointerup={finishDrag}
      onpointercancel={() => (dragFrom = undefined)}
      onpointerleave={() => (hovered = undefined)}
    >
      {#if shaded}
        {@const [from = 0, to = 0] = shaded}
        <rect x={from} width={to - from} height={HEIGHT} class="fill-accent/20" />
      {/if}
      {#if hovered !== undefined}<rect
          x={hovered}
          width="1"
          height={HEIGHT}
          class="fill-hover"
        />{/if}
      <path d={paths[0]} class="fill-bad" />
      <path d={paths[1]} class="fill-warn" />
      <path d={paths[2]} class="fill-faint/40" />
    </svg>
    <!-- The marks are outside the drawing, which would stretch them. -->
    <div class="pointer-events-none relative">
      {#each restarts as { bar, text } (bar)}
        <span
          role="img"
          aria-label={text}
          class="bg-accent before:bg-accent absolute bottom-px h-7 w-px before:absolute before:-top-px before:-left-[3px] before:h-[5px] before:w-[7px] before:[clip-path:polygon(0_0,100%_0,50%_100%)]"
          style:left="{((bar + 0.5) / bars.length) * 100}%"
        ></span>
      {/each}
    </div>
    <div class="text-faint flex justify-between gap-3 text-xs tabular-nums">
      <span>{clock(timeline.start)}</span>
      <span class="truncate">{caption}</span>
    </div>
  {/if}
</div>
