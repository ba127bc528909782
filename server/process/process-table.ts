import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

export interface ProcessEntry {
  pid: number;
  parent: number;
  group: number;
  /** Known on Linux only. */
  session?: number;
  /** When it started, in a form that is only good for comparing. */
  birth: string;
}

const HAS_PROC = process.platform === 'linux';

/** Every live process. Zombies are left out: in a container, nothing may ever collect them. */
export function processTable(): ProcessEntry[] {
  if (!HAS_PROC) return fromPs(['-A']);
  return readdirSync('/proc').flatMap(
    (name) => (/^\d+$/.test(name) && fromProc(Number(name))) || [],
  );
}

export function birthOf(pid: number): string | undefined {
  return (HAS_PROC ? fromProc(pid) : fromPs(['-p', String(pid)])[0])?.birth;
}

/** The members of a group that leads its session, and all that descend from them. */
export function treeOf(group: number, table: ProcessEntry[]): ProcessEntry[] {
  const tree = new Set(table.filter((entry) => entry.group === group || entry.session === group));
  for (const { pid } of tree) {
    for (const entry of table) if (entry.parent === pid) tree.add(entry);
  }
  return [...tree];
}

function fromProc(pid: number): ProcessEntry | undefined {
  let stat: string;
  try {
    stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
  } catch {
    return undefined;
  }
  // The fields of proc(5) from the third on; the second is a name that may hold anything.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const field = (number: number): number => Number(fields[number - 3]);
  // A process shows as a zombie as soon as its first thread ends, while others may still run.
  if (fields[0] === 'Z' && field(20) <= 1) return undefined;
  return { pid, parent: field(4), group: field(5), session: field(6), birth: String(field(22)) };
}

export function fromPs(selection: string[]): ProcessEntry[] {
  let output: string;
  try {
    output = execFileSync('ps', [...selection, '-o', 'pid=,ppid=,pgid=,state=,lstart='], {
      encoding: 'utf8',
      env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' },
    });
  } catch {
    return [];
  }
  return output.split('\n').flatMap((line) => {
    const [pid, parent, group, state, ...started] = line.trim().split(/\s+/);
    if (!state || state.startsWith('Z')) return [];
    const birth = started.join('').replaceAll(':', '');
    return { pid: Number(pid), parent: Number(parent), group: Number(group), birth };
  });
}
