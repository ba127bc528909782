import { formatAge, formatBytes } from '../../shared/format.ts';
import { BEFORE_CAUSE } from '../../shared/problems/notes.ts';
import { summaryOf } from '../../shared/problems/problem.ts';
import type { SourceState } from '../../shared/protocol.ts';
import { writeOut } from '../terminal/output.ts';
import type { CommonOptions } from './options.ts';
import { withClient } from './running.ts';

function remarkOn({ host, detail, problem }: SourceState): string {
  const remark = [host && `on ${host}`, detail].filter(Boolean).join(': ');
  const cause = problem && !remark.includes(problem.message) && summaryOf(problem);
  return [remark, cause].filter(Boolean).join(BEFORE_CAUSE);
}

const COLUMNS: [title: string, cell: (source: SourceState) => string | number | null][] = [
  ['NAME', ({ name }) => name],
  ['KIND', ({ kind }) => kind],
  ['STATE', ({ state, problem }) => (state === 'ready' && problem ? 'ready (!)' : state)],
  ['FOR', ({ since }) => formatAge(Date.now() - since)],
  ['PID', ({ pid }) => pid],
  ['PORT', ({ port }) => port],
  ['CPU', ({ cpu }) => (cpu === null ? null : `${Math.round(cpu)}%`)],
  ['MEMORY', ({ memory }) => (memory === null ? null : formatBytes(memory))],
  ['RESTARTS', ({ restarts }) => restarts],
  ['', remarkOn],
];

function table(sources: SourceState[]): string {
  const columns = COLUMNS.map(([title, cell]) => {
    const cells = [title, ...sources.map((source) => String(cell(source) ?? '-'))];
    const width = Math.max(...cells.map(({ length }) => length));
    return cells.map((text) => text.padEnd(width));
  });
  const row = (index: number): string =>
    columns
      .map((cells) => cells[index])
      .join('  ')
      .trimEnd();
  return Array.from({ length: sources.length + 1 }, (_, index) => row(index)).join('\n');
}

export async function run(
  _args: string[],
  options: CommonOptions & { json?: boolean },
): Promise<number> {
  const { sources } = await withClient(options, (client) => client.state());
  await writeOut(`${options.json ? JSON.stringify(sources, null, 2) : table(sources)}\n`);
  return 0;
}
