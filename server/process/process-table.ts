import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readdirSync, readFileSync, readSync } from 'node:fs';
import { describeDescriptorShortage, withSpareDescriptors } from './descriptors.ts';
import { platform } from './platform.ts';

export interface ProcessEntry {
  pid: number;
  parent: number;
  group: number;
  /** The id of its session, which is known on Linux only. */
  session?: number;
  /** When it started, in a form that is only good for comparing. */
  birth: string;
  /** The CPU time of the process, and on Linux also that of the children it has waited for. */
  cpuSeconds: number;
  memoryBytes: number;
}

/** /proc counts time in these on every architecture that Node runs on. */
const TICKS_PER_SECOND = 100;

/**
 * One buffer for all reads of /proc/<pid>/stat. `readFileSync` would allocate 64 kB for each, since
 * it cannot know their size.
 */
const STAT_BUFFER = Buffer.alloc(2048);

/** Fields are numbered as in proc(5). The second is a name that may hold anything, so we start after it. */
const FIRST_FIELD = 3;

let knownPageSize: number | undefined;

/** /proc counts memory in pages. Node does not say how large they are, but knows its own size. */
function pageSize(): number {
  if (knownPageSize) return knownPageSize;
  const pages = Number(readFileSync('/proc/self/statm', 'latin1').split(' ')[1]);
  return (knownPageSize = 2 ** Math.round(Math.log2(process.memoryUsage.rss() / pages)));
}

/**
 * Every live process. Zombies are left out: in a container, nothing may ever collect them. It gives
 * nothing if there is no descriptor to read them with, since a part of the table would mislead.
 */
export function processTable(): ProcessEntry[] | undefined {
  const read = (): ProcessEntry[] =>
    platform.hasProc
      ? readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) && fromProc(Number(name))) || [])
      : fromPs(['-A']);
  return unlessShortOfDescriptors(read);
}

export function birthOf(pid: number): string | undefined {
  const read = (): ProcessEntry | undefined =>
    platform.hasProc ? fromProc(pid) : fromPs(['-p', String(pid)])[0];
  return withSpareDescriptors(read)?.birth;
}

/** The groups of the processes that were started with this variable in their environment. */
export function groupsWithVariable(name: string, value: string): number[] {
  const entry = `${name}=${value}`;
  if (!platform.hasProc) {
    const lines = ps(['axeww', '-o', 'pgid=,command=']).split('\n');
    return lines.filter((line) => line.includes(` ${entry}`)).map((line) => parseInt(line));
  }
  const hasEntry = ({ pid }: ProcessEntry): boolean => {
    try {
      return readFileSync(`/proc/${pid}/environ`, 'latin1').split('\0').includes(entry);
    } catch {
      // It has ended, or is another user's.
      return false;
    }
  };
  return (processTable() ?? []).filter(hasEntry).map(({ group }) => group);
}

/** The members of a group that leads its session, and all that descend from them. */
export function treeOf(group: number, table: ProcessEntry[]): ProcessEntry[] {
  const tree = new Set(table.filter((entry) => entry.group === group || entry.session === group));
  for (const { pid } of tree) {
    for (const entry of table) if (entry.parent === pid) tree.add(entry);
  }
  return [...tree];
}

/**
 * Our own process group, and the one that has our terminal. With no terminal, that is 0 or less.
 * It gives nothing if they cannot be read.
 */
export function terminalGroups(): { own: number; foreground: number } | undefined {
  const read = (): (string | undefined)[] => {
    if (!platform.hasProc)
      return ps(['-o', 'pgid=,tpgid=', '-p', String(process.pid)])
        .trim()
        .split(/\s+/);
    const fields = statOf(process.pid);
    return [fields?.[5 - FIRST_FIELD], fields?.[8 - FIRST_FIELD]];
  };
  const [own, foreground] = unlessShortOfDescriptors(read) ?? [];
  return own && foreground ? { own: Number(own), foreground: Number(foreground) } : undefined;
}

function unlessShortOfDescriptors<T>(read: () => T): T | undefined {
  try {
    return withSpareDescriptors(read);
  } catch (error) {
    if (describeDescriptorShortage(error)) return undefined;
    throw error;
  }
}

/** The fields of /proc/<pid>/stat from `FIRST_FIELD` on, or nothing if the process has gone. */
function statOf(pid: number): string[] | undefined {
  let stat: string;
  try {
    const descriptor = openSync(`/proc/${pid}/stat`, 'r');
    try {
      stat = STAT_BUFFER.toString('latin1', 0, readSync(descriptor, STAT_BUFFER));
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    if (describeDescriptorShortage(error)) throw error;
    return undefined;
  }
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ', 22);
}

function fromProc(pid: number): ProcessEntry | undefined {
  const fields = statOf(pid);
  if (!fields) return undefined;
  const field = (number: number): number => Number(fields[number - FIRST_FIELD]);
  // A process shows as a zombie as soon as its first thread ends, while others may still run.
  if (fields[0] === 'Z' && field(20) <= 1) return undefined;
  return {
    pid,
    parent: field(4),
    group: field(5),
    session: field(6),
    birth: String(field(22)),
    cpuSeconds: (field(14) + field(15) + field(16) + field(17)) / TICKS_PER_SECOND,
    memoryBytes: field(24) * pageSize(),
  };
}

function ps(args: string[]): string {
  try {
    const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
    return execFileSync('ps', args, { encoding: 'utf8', env, maxBuffer: Infinity });
  } catch (error) {
    if (describeDescriptorShortage(error)) throw error;
    // `ps` fails when no process matches.
    return '';
  }
}

export function fromPs(selection: string[]): ProcessEntry[] {
  const output = ps([...selection, '-o', 'pid=,ppid=,pgid=,state=,rss=,time=,lstart=']);
  return output.split('\n').flatMap((line) => {
    const [pid, parent, group, state, kilobytes, time = '', ...started] = line.trim().split(/\s+/);
    if (!state || state.startsWith('Z')) return [];
    const birth = started.join('').replaceAll(':', '');
    const [clock = '', days = 0] = time.split('-').reverse();
    const cpuSeconds =
      Number(days) * 86_400 +
      clock.split(':').reduce((total, part) => total * 60 + Number(part), 0);
    const usage = { cpuSeconds, memoryBytes: Number(kilobytes) * 1024 };
    return { pid: Number(pid), parent: Number(parent), group: Number(group), birth, ...usage };
  });
}
