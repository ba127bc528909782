// Tells the user what a draft has found, what it would run, and what is missing for that.
import { startsByItself, type DraftSource, type Finding } from './kind.ts';
import { oneLine } from './print.ts';

/** The sources that run at start: by themselves, or because another waits for them. */
export function startingSources(findings: Finding[]): DraftSource[] {
  const sources = findings.flatMap((finding) => finding.sources);
  const starting = new Set(sources.filter(startsByItself));
  for (const { dependsOn = [] } of starting) for (const each of dependsOn) starting.add(each);
  return sources.filter((source) => starting.has(source));
}

export function describeFindings(findings: Finding[]): string {
  const starting = startingSources(findings);
  const width = Math.max(0, ...starting.map(({ name }) => name.length));
  const row = ({ name, command, cwd, port }: DraftSource): string => {
    const details = [cwd !== '.' && `in ${cwd}`, port && `port ${port}`].filter(Boolean).join(', ');
    return `  ${name.padEnd(width)}  ${command}${details && `  (${details})`}`;
  };
  const waiting = findings
    .flatMap(({ sources }) => sources)
    .filter((source) => !starting.includes(source))
    .map(({ name }) => name);
  // A requirement is listed only if a source that runs at start has it, or if nothing runs at
  // start.
  const needs = new Set(
    findings.flatMap(({ sources, needs = [] }) =>
      starting.length === 0 || sources.some((each) => starting.includes(each)) ? needs : [],
    ),
  );
  const paragraphs = [
    findings.map(({ what, file }) => `Found ${what} (${file}).`),
    starting.length > 0 ? ['Runs at start:', ...starting.map(row)] : ['Nothing runs at start.'],
    waiting.length > 0 ? [`Runs with "jaffle up NAME": ${waiting.join(', ')}`] : [],
    needs.size > 0 ? ['Before it can run:', ...[...needs].map((need) => `  ${need}`)] : [],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.map(oneLine).join('\n')}\n`)
    .join('\n');
}
