import { processTable, treeOf } from '../../process/process-table.ts';

/** CPU time comes in hundredths of a second, so a shorter period would give mostly noise. */
const SHORTEST_PERIOD_MS = 1000;

export interface Usage {
  cpu: number;
  memory: number;
}

export interface Group {
  pid: number;
  startedAt: number;
}

/** The CPU and memory of whole process trees. CPU is the average since the sample before. */
export class UsageMeter {
  private samples = new Map<number, Usage & { cpuSeconds: number; at: number }>();

  /** Reads the process table only if some group's figures are missing or old. */
  measure(groups: Group[]): void {
    const now = Date.now();
    const isFresh = (pid: number): boolean =>
      now - (this.samples.get(pid)?.at ?? 0) < SHORTEST_PERIOD_MS;
    if (groups.every(({ pid }) => isFresh(pid))) return;

    const table = processTable();
    if (!table) return;
    this.samples = new Map(
      groups.map(({ pid, startedAt }) => {
        const before = this.samples.get(pid);
        const tree = treeOf(pid, table);
        const cpuSeconds = tree.reduce((total, entry) => total + entry.cpuSeconds, 0);
        const memory = tree.reduce((total, entry) => total + entry.memoryBytes, 0);
        const periodMs = now - (before?.at ?? startedAt);
        const used = Math.max(0, cpuSeconds - (before?.cpuSeconds ?? 0));
        const cpu = Math.round((used * 1e6) / Math.max(periodMs, SHORTEST_PERIOD_MS)) / 10;
        return [
          pid,
          before && isFresh(pid) ? { ...before, memory } : { cpu, memory, cpuSeconds, at: now },
        ];
      }),
    );
  }

  get latest(): ReadonlyMap<number, Usage> {
    return this.samples;
  }
}
