import { ProblemFinder } from '../../server/problems/finder.ts';
import { encodeChunk, type Chunk } from '../../shared/log/chunk.ts';
import { NO_RULES } from '../../shared/rules/rule-set.ts';
import { ruleHost } from './rule-host.ts';

/** A finder of problems for a project's folder, and a way to give it lines at chosen times. */
export async function findProblems(directory: string) {
  const settings = { directory, rules: NO_RULES, folders: {} };
  const finder = await ProblemFinder.create(settings, ruleHost.switchedOff, ruleHost.observer);
  let seq = 1;
  const print = (header: Partial<Chunk>, lines: string[]) => {
    const content = { seq, count: lines.length, text: lines.join('\n') };
    const chunk = { source: 'a', stream: 'stdout', time: 0, ...header, ...content };
    finder.read(Buffer.from(encodeChunk(chunk)), 'none');
    seq += lines.length;
  };
  return { finder, print };
}
