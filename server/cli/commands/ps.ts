import { describeExport } from '../../../shared/traces/export-state.ts';
import { formatAge, formatBytes } from '../../../shared/wording/format.ts';
import type { SourceState } from '../../../shared/protocol.ts';
import { portsShown } from '../../../shared/sources/ports.ts';
import { writeOut } from '../../terminal/output.ts';
import { formatTable, type Column } from '../../terminal/table.ts';
import type { CommonOptions } from '../options.ts';
import { withClient } from '../client/running.ts';
import { sourcesNamed } from '../client/source-names.ts';
import { remarkOn, warnOfRefusedEdit } from '../client/source-report.ts';

const COLUMNS: Column<SourceState>[] = [
  ['NAME', ({ name }) => name],
  ['KIND', ({ kind }) => kind],
  ['STATE', ({ state, problem }) => (state === 'ready' && problem ? 'ready (!)' : state)],
  ['FOR', ({ since }) => formatAge(Date.now() - since)],
  ['PID', ({ pid }) => pid],
  [
    'PORT',
    (source) =>
      portsShown(source)
        .map(({ port }) => port)
        .join(',') || null,
  ],
  ['CPU', ({ cpu }) => (cpu === null ? null : `${Math.round(cpu)}%`)],
  ['MEMORY', ({ memory }) => (memory === null ? null : formatBytes(memory))],
  ['RESTARTS', ({ restarts }) => restarts],
  [
    '',
    (source) => [source.host && `on ${source.host}`, remarkOn(source)].filter(Boolean).join(': '),
  ],
];

export async function run(
  names: string[],
  options: CommonOptions & { json?: boolean },
): Promise<number> {
  const state = await withClient(options, (client) => client.state());
  const { exports = [] } = state;
  const sources = sourcesNamed(names, state.sources);
  warnOfRefusedEdit(state);
  await writeOut(
    `${options.json ? JSON.stringify(sources, null, 2) : formatTable(COLUMNS, sources)}\n`,
  );
  for (const each of options.json || names.length > 0 ? [] : exports) {
    const { name, state, lastError } = each;
    const error =
      lastError && `\n  ${formatAge(Date.now() - lastError.time)} ago: ${lastError.message}`;
    await writeOut(`\nExport ${name}: ${state}, ${describeExport(each)}${error ?? ''}\n`);
  }
  return 0;
}
