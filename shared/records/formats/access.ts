// Lines that report an HTTP request.
import type { Field } from '../fields.ts';
import { makeHead, type Head } from '../format.ts';

const METHODS = 'GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS';
const METHOD = `(?<method>${METHODS})`;
const PATH = /(?<path>(?:https?:\/)?\/[^\s"]*)/.source;
const STATUS = /(?<status>[1-5]\d\d)(?![\w.])/.source;

const SHAPES = [
  // The common log format, morgan, Next, Koa, Hono, chi, ASP.NET and Serilog.
  `\\b${METHOD} +"?${PATH}"?(?: "?HTTP/[\\d.]+"?)?(?: from \\S+)?(?: (?:-+>?|=>|→|\\||responded|status:?|-))* +[[(]?${STATUS}`,
  // Gin and Fiber.
  `\\| *${STATUS} *\\|[^|]*\\|[^|]*\\| *${METHOD}[ |]+"?${PATH}`,
  // Tornado, Jupyter, Astro and PHP's own server.
  `(?:^|[ [])${STATUS}\\]?:? (?:${METHOD} )${PATH}`,
  `\\[${STATUS}\\] ${PATH}`,
  // Koa and Hono announce a request too.
  `^ *<-- ${METHOD} ${PATH}$`,
  // Rails and Phoenix report the end of a request apart from its start.
  `\\b(?:Completed|Sent) ${STATUS}[A-Za-z ]* in \\d`,
  `\\bStarted ${METHOD} "${PATH}" for `,
].map((source) => new RegExp(source));

const MAY_BE_ACCESS = new RegExp(`(?:${METHODS}) |Completed \\d|Sent \\d|\\d\\] /`);

/** By far the most common shape, which is tested without capturing anything. */
const COMMON = /^\S+ \S+ \S+ \[[^\]]+\] "[A-Z]+ [^"]*" (?=[1-5]\d\d\b)/y;

/** The name of a test may describe a request. */
const TEST_NAME = /^\s*(?:[✓✔√✕✖×]|ok \d|it |should )/;

const DURATION = /(?<![\w./-])(\d+(?:\.\d+)? ?(?:ms|[µμu]s|ns|s))\b/;

/** A request is named early in its line. This bounds the work on a huge one. */
const MAX_EXAMINED = 2000;

const SUCCEEDED = makeHead({ kind: 'data', level: 'info' });
const FAILED = makeHead({ kind: 'notice', level: 'error' });
const CERTAINLY_SUCCEEDED = makeHead({ ...SUCCEEDED, isCertain: true });
const CERTAINLY_FAILED = makeHead({ ...FAILED, isCertain: true });

function requestIn(line: string): RegExpExecArray | undefined {
  const text = line.slice(0, MAX_EXAMINED);
  if (!MAY_BE_ACCESS.test(text) || TEST_NAME.test(text)) return undefined;
  for (const shape of SHAPES) {
    const found = shape.exec(text);
    if (found) return found;
  }
  return undefined;
}

/** A line in the common log format. */
export function commonAccessHead(text: string): Head | undefined {
  COMMON.lastIndex = 0;
  if (!COMMON.test(text)) return undefined;
  return text[COMMON.lastIndex] === '5' ? CERTAINLY_FAILED : CERTAINLY_SUCCEEDED;
}

export function accessHead(text: string): Head | undefined {
  const request = requestIn(text);
  return request && makeHead(request.groups?.status?.startsWith('5') ? FAILED : SUCCEEDED);
}

/** The `method`, `path`, `status` and `duration` of an access line, as far as it has them. */
export function accessFields(text: string): Field[] {
  const request = requestIn(text);
  if (!request) return [];
  const { method, path, status } = request.groups ?? {};
  const duration = DURATION.exec(
    text.slice(request.index, MAX_EXAMINED).replace(path ?? '', ''),
  )?.[1];
  const fields: Field[] = [];
  const add = (key: string, value: string | undefined): void => {
    const start = value ? text.indexOf(value, request.index) : -1;
    if (value && start >= 0) fields.push({ key, start, end: start + value.length, quoted: false });
  };
  add('method', method);
  add('path', path);
  add('status', status);
  add('duration', duration);
  return fields;
}
