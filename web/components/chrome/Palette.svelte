<script lang="ts">
  import { tick } from 'svelte';
  import { keyLabel, pageCommands, sourceCommands } from '../../state/commands.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import Dialog from '../controls/Dialog.svelte';
  import Options, { movedBy } from '../controls/Options.svelte';

  const dashboard = useDashboard();
  const { layout } = dashboard;

  let typed = $state('');
  let active = $state(0);

  /** Each word typed has to begin a word of the title, so that "start" does not offer "Restart". */
  const commands = $derived.by(() => {
    const words = typed.toLowerCase().split(/\s+/).filter(Boolean);
    const all = [...pageCommands(dashboard), ...sourceCommands(dashboard)];
    return all.filter(({ title }) =>
      words.every((word) => ` ${title.toLowerCase()}`.includes(` ${word}`)),
    );
  });

  async function run(index: number): Promise<void> {
    const command = commands[index];
    if (!command) return;
    layout.dialog = undefined;
    // Until the dialog is gone, nothing else can take the focus.
    await tick();
    command.run();
  }

  function onkeydown(event: KeyboardEvent): void {
    active = movedBy(event, active, commands.length || 1) ?? active;
    if (event.key !== 'Enter') return;
    event.preventDefault();
    void run(active);
  }
</script>

<Dialog label="Commands" onclose={() => (layout.dialog = undefined)}>
  <input
    role="combobox"
    aria-label="Command"
    aria-expanded="true"
    aria-controls="commands"
    aria-activedescendant={commands.length > 0 ? `commands-${active}` : undefined}
    class="border-line placeholder:text-faint h-11 w-full border-b px-3.5 outline-none"
    placeholder="Type a command, or a source's name"
    autocomplete="off"
    bind:value={typed}
    oninput={() => (active = 0)}
    {onkeydown}
  />
  <Options
    id="commands"
    label="Commands"
    options={commands.map(({ title, key }) => ({ text: title, hint: key && keyLabel(key) }))}
    {active}
    onpick={run}
  />
  {#if commands.length === 0}<p class="text-soft px-3.5 pt-1 pb-3">No command matches.</p>{/if}
</Dialog>
