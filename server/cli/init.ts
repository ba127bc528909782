import { writeFileSync } from 'node:fs';
import { ProjectFiles } from '../config/files.ts';
import { draftConfig } from '../config/draft.ts';
import { writeOut } from '../terminal/output.ts';
import { UserError } from '../user-error.ts';

export async function run(): Promise<number> {
  const files = new ProjectFiles('.');
  const existing = ['jaffle.hcl', 'jaffle.json'].find((name) => files.has(name));
  if (existing)
    throw new UserError(`There is a ${existing} already. Edit it, or move it away first.`);

  const { text, from } = draftConfig(process.cwd(), process.env);
  writeFileSync('jaffle.hcl', text, { flag: 'wx' });
  const next = from ? `from ${from}. Look it over` : 'with an example. Put your own command in it';
  await writeOut(`Wrote jaffle.hcl ${next}, then run "jaffle".\n`);
  return 0;
}
