// Each kind sees only its own project. This makes their sources fit into one config.
import { basename, dirname } from 'node:path';
import { freeName } from '../../../shared/wording/free-name.ts';
import { isSourceName } from '../source-name.ts';
import { holdBack, startsByItself, type DraftSource, type Finding } from './kind.ts';

/** A name may have 64 characters. This leaves room for a number after it. */
const MAX_NAME_LENGTH = 60;

export function reconcile(findings: Finding[]): void {
  const sources = findings.flatMap((finding) => finding.sources);
  nameApart(sources);
  avoidDoubleStarts(findings);
  separatePorts(sources);
  const databases = sources.filter((each) => each.readyCommand && startsByItself(each));
  for (const source of sources) if (source.usesDatabase) source.dependsOn = databases;
}

/** A valid name that needs no quotes on a command line. */
function plainName(wanted: string): string {
  if (isSourceName(wanted) && /^[\w:.-]+$/.test(wanted)) return wanted;
  const name = wanted.replace(/[^\p{L}\p{N}\p{M}_:.-]+/gu, '-').replace(/^[\p{M}:.-]+|-+$/gu, '');
  return [...name].slice(0, MAX_NAME_LENGTH).join('') || 'app';
}

/** Sources that want the same name are told apart by their folders, or else by a number. */
function nameApart(sources: DraftSource[]): void {
  const wanted = sources.map(({ name }) => plainName(name));
  const taken: string[] = [];
  for (const source of sources) {
    let name = plainName(source.name);
    if (wanted.indexOf(name) !== wanted.lastIndexOf(name)) {
      const { cwd } = source;
      const place = basename(plainName(basename(cwd)) === name ? dirname(cwd) : cwd);
      if (place !== '.') name = plainName(`${place}:${name}`);
    }
    source.name = taken.includes(name) ? freeName(name.slice(0, MAX_NAME_LENGTH), taken) : name;
    taken.push(source.name);
  }
}

/** Holds back a project that a script at the top starts already, as in `cd backend && …`. */
function avoidDoubleStarts(findings: Finding[]): void {
  for (const finding of findings) {
    const starters = findings
      .flatMap((other) => (other === finding ? [] : other.sources))
      .filter((each) => each.cwd === '.' && startsByItself(each));
    for (const source of finding.sources) {
      const starter = starters.find(
        ({ script = '' }) => finding.startedBy?.test(script) || enters(script, source.cwd),
      );
      if (starter) holdBack(source, `"${starter.name}" starts this already.`);
    }
  }
}

/** Whether a script works in a folder, or runs a file of it. */
function enters(script: string, path: string): boolean {
  const named = script.matchAll(
    /(?:\bcd|--prefix|--cwd|--dir|\s-C)[= ]+['"]?([^\s'"\\;&]+)|([\w./-]+\/)[\w.-]+\.(?:[cm]?[jt]s|py)\b/g,
  );
  return [...named].some(([, folder, ofFile]) =>
    `${(folder ?? ofFile ?? '').replace(/^\.\//, '')}/`.startsWith(`${path}/`),
  );
}

/**
 * Keeps sources from sharing a port. Fixed ports are placed first, and then each other source gets
 * its usual port or the next free one.
 */
function separatePorts(sources: DraftSource[]): void {
  const holders = new Map<number, DraftSource>();
  for (const source of sources.filter(startsByItself)) {
    const { fixedPorts = [] } = source;
    const shared = fixedPorts.find((port) => holders.has(port));
    if (shared === undefined) for (const port of fixedPorts) holders.set(port, source);
    else
      holdBack(
        source,
        `"${holders.get(shared)?.name}" has port ${shared} too. Change one of them.`,
      );
  }
  const displaced: [DraftSource, number][] = [];
  for (const source of sources.filter(startsByItself)) {
    const port = source.port ?? source.defaultPort;
    if (port === undefined) continue;
    if (holders.has(port)) displaced.push([source, port]);
    else holders.set(port, source);
  }
  for (const [source, usual] of displaced) {
    let port = usual;
    while (holders.has(port)) port++;
    holders.set(port, source);
    source.port = port;
    source.comment = `Its usual port, ${usual}, goes to "${holders.get(usual)?.name}".`;
  }
}
