// Four fields answer to their common spellings, so that one query serves every program.

const words = (text: string): string[] => text.split(/\s+/);

const SPELLINGS = new Map([
  [
    'status',
    words(`statusCode status_code StatusCode res.statusCode res.status response.status response.statusCode
      response.status_code http.status http.status_code http.response.status_code httpRequest.status
      State.StatusCode attr.status context.status extra.status fields.status`),
  ],
  [
    'method',
    words(`req.method request.method http.method http.request.method request_method RequestMethod Method
      httpRequest.requestMethod verb`),
  ],
  [
    'path',
    words(`req.path req.url request.path request.uri request.url url.path http.path http.target http.url
      request_uri RequestPath Path httpRequest.requestUrl uri url`),
  ],
  [
    'duration',
    words(`responseTime response_time duration_ms durationMs durationMillis attr.durationMillis elapsed_ms
      elapsedMs Elapsed ElapsedMilliseconds latency_ms latencyMs request_time elapsed latency took
      httpRequest.latency`),
  ],
]);

const MILLISECONDS: Record<string, number> = {
  ns: 1e-6,
  us: 1e-3,
  µs: 1e-3,
  μs: 1e-3,
  ms: 1,
  s: 1000,
  m: 60_000,
};

export const isUsualField = (name: string): boolean => SPELLINGS.has(name);

/** For each usual field, its spellings and the paths that lead to them, such as `http` and `http.response`. */
const LEADING_KEYS = new Map(
  [...SPELLINGS].map(([name, spellings]) => [
    name,
    new Set(
      [name, ...spellings].flatMap((path) =>
        path.split('.').map((_, index, all) => all.slice(0, index + 1).join('.')),
      ),
    ),
  ]),
);

/** Whether a field with this key may be, or may hold, a usual field. */
export const mayLeadTo = (name: string, key: string): boolean =>
  LEADING_KEYS.get(name)?.has(key) ?? false;

/** An amount of time such as `1.5s`, in milliseconds. A bare number is left as it is. */
export function inMilliseconds(value: string): string {
  const [, amount, unit = ''] = /^([\d.]+) ?([nuµμm]?s|m)$/.exec(value) ?? [];
  const factor = MILLISECONDS[unit];
  return factor ? String(Number((Number(amount) * factor).toPrecision(12))) : value;
}

/** The value of a usual field. `exact` looks a field up by its own name, and that name wins. */
export function usualField(
  name: string,
  exact: (path: string) => string | undefined,
): string | undefined {
  for (const spelling of [name, ...(SPELLINGS.get(name) ?? [])]) {
    const value = exact(spelling);
    if (value === undefined) continue;
    if (name === 'path' && spelling !== name) return pathOf(value);
    if (name !== 'duration') return value;
    // nginx counts in seconds.
    return inMilliseconds(spelling === 'request_time' ? `${value}s` : value);
  }
  return undefined;
}

/** A request's path, without its origin or its query. */
export function pathOf(url: string): string {
  return url.replace(/^https?:\/\/[^/]*|\?.*/g, '');
}
