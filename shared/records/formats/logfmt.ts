// `key=value` pairs, as Go's slog and logrus, Heroku and lograge write them.
import { levelNamed } from '../../log/level.ts';
import { logfmtFields, valueOf } from '../fields.ts';
import { makeHead, type Head } from '../format.ts';

const HAS_LEVEL = /(?:^|\s)(?:level|lvl|severity|at)=/;
const LEVEL_KEYS = ['level', 'lvl', 'severity', 'at'];

/** A request with no level of its own. */
const REQUEST = /(?:^|\s)method=[A-Z]+ (?:\S+ ){0,12}?status=([1-5])\d\d\b/;

export function logfmtHead(text: string): Head | undefined {
  if (!text.includes('=')) return undefined;
  if (HAS_LEVEL.test(text)) {
    const { fields, isWhole } = logfmtFields(text);
    const field = fields.find(({ key }) => LEVEL_KEYS.includes(key));
    const level = field && levelNamed(valueOf(text, field));
    if (level) return makeHead({ kind: 'entry', level, isCertain: isWhole && fields.length > 2 });
  }
  const statusClass = text.includes('method=') && REQUEST.exec(text)?.[1];
  return statusClass
    ? makeHead({ kind: 'data', level: statusClass === '5' ? 'error' : 'info' })
    : undefined;
}
