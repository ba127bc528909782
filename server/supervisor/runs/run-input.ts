import { existsSync } from 'node:fs';
import { finished } from 'node:stream/promises';
import { messageOf } from '../../../shared/wording/errors.ts';
import type { PipeSpec, TailSpec } from '../../config/specs/source-spec.ts';
import { Capture } from '../../feed/capture/capture.ts';
import { decodingWithNote } from '../../feed/capture/transcoder.ts';
import { followFile } from '../../watch/follow-file.ts';
import type { RunContext } from './run-context.ts';
import type { Outcome } from '../state-machine.ts';

/** One run of a source whose lines come from elsewhere: a file, or `jaffle pipe`. */
export async function runInput(spec: TailSpec | PipeSpec, context: RunContext): Promise<Outcome> {
  const { feed, stop, note } = context;
  const setting = spec.kind === 'pipe' ? 'flag' : 'attribute';
  const decoding = decodingWithNote(spec.launch.encoding, setting, (text) => note(text, 'warning'));
  const capture = new Capture(feed, { source: spec.name, stream: 'stdout' }, { decoding });
  const write = (bytes: Buffer): void => capture.write(bytes);
  context.ready();
  try {
    if (spec.kind === 'tail') {
      if (!existsSync(spec.launch.path))
        note('the file is not there yet. "path" names one file, and is no pattern', 'warning');
      await followFile(spec.launch.path, stop, {
        bytes: write,
        joined: (start) => capture.join(start),
        delayed: (description) => note(`waiting to open the file: ${description}`, 'warning'),
        restarted(why) {
          capture.end();
          note(`the file was ${why}`);
        },
      });
    } else {
      const { input } = spec.launch;
      await finished(input.on('data', write), { signal: stop, writable: false }).finally(() =>
        input.off('data', write).pause(),
      );
    }
    return { exitCode: 0, description: 'its input ended' };
  } catch (error) {
    const description =
      spec.kind === 'pipe' ? 'its input was cut off' : `cannot read: ${messageOf(error)}`;
    return { exitCode: 1, description };
  } finally {
    capture.end();
  }
}
