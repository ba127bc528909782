import type { CommonOptions } from '../options.ts';
import { withClient } from '../client/running.ts';

export function run([name = '']: string[], options: CommonOptions): Promise<number> {
  return withClient(options, async (client) => {
    await client.control(name, 'interrupt');
    return 0;
  });
}
