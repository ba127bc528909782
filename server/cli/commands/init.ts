import { formatDiagnostic } from '../../../shared/hcl/format-diagnostic.ts';
import { describeFindings } from '../../config/draft/describe.ts';
import { draftConfig } from '../../config/draft/index.ts';
import { saveDraft } from '../../config/draft/save.ts';
import { ProjectFiles } from '../../config/inputs/files.ts';
import { tell, writeOut } from '../../terminal/output.ts';
import { UserError } from '../../user-error.ts';

export async function run(
  _args: string[],
  { agents }: { agents?: string[] | true },
): Promise<number> {
  if (agents) return (await import('./init-agents.ts')).initAgents(agents === true ? [] : agents);
  const files = new ProjectFiles('.');
  const existing = ['jaffle.hcl', 'jaffle.json'].find((name) => files.has(name));
  if (existing)
    throw new UserError(`There is a ${existing} already. Edit it, or move it away first.`);

  const { text, findings, warnings } = draftConfig(process.cwd(), process.env);
  for (const warning of warnings) tell(`${formatDiagnostic(warning)}\n`);
  const saved = saveDraft(process.cwd(), text);
  const [found, next] =
    findings.length > 0
      ? [describeFindings(findings), 'Look it over']
      : ['Found nothing to run, so the config is an example.\n', 'Put your own command in it'];
  await writeOut(`${found}\n${saved}\n${next}, then run "jaffle".\n`);
  return 0;
}
