import { existsSync } from 'node:fs';
import { nearest } from '../../shared/hcl/diagnostic.ts';
import { UserError } from '../user-error.ts';

/** What Terraform, foreman, Compose and their like call our commands. */
const ELSEWHERE = new Map(
  Object.entries({
    validate: 'check',
    plan: 'config',
    apply: 'start',
    output: 'eval',
    status: 'ps',
    list: 'ps',
    kill: 'stop',
    destroy: 'stop',
    tail: 'logs',
    connect: 'attach',
    version: '--version',
  }),
);

/** Plain `jaffle` takes file names, so a word that is no command would be looked for as a file. */
export function refuseUnknownCommand(word: string, commands: string[]): void {
  if (existsSync(word) || /[./]|^procfile$/i.test(word)) return;
  const near = ELSEWHERE.get(word) ?? nearest(word, commands);
  const remedy = near
    ? `Did you mean "${near}"?`
    : `"jaffle --help" lists the commands. To start one source: jaffle --only ${word}`;
  throw new UserError(`There is no command or file "${word}". ${remedy}`, 2);
}
