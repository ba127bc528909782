import { writeOut } from '../../terminal/output.ts';
import { openInBrowser } from '../serving/browser.ts';
import type { CommonOptions } from '../options.ts';
import { linkTo, runningServer } from '../client/running.ts';

export async function run(_args: string[], options: CommonOptions): Promise<number> {
  const link = linkTo(runningServer(options));
  await writeOut(`${link}\n`);
  return (await openInBrowser(link)) ? 0 : 1;
}
