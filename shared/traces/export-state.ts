import { formatCount } from '../wording/format.ts';
import type { ExportState } from '../protocol.ts';

/** Such as "1,204 sent, 12 lines waiting". */
export function describeExport({ state, sent, dropped, behind }: ExportState): string {
  return [
    `${formatCount(sent)} sent`,
    dropped > 0 && `${formatCount(dropped)} dropped`,
    state === 'retrying' && `${formatCount(behind)} lines waiting`,
  ]
    .filter(Boolean)
    .join(', ');
}
