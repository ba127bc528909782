// The ids of a trace and of a span, in a line of any format.

const TRACE_ID =
  /trace[_.-]?id\W{1,6}([\da-f]{32})(?![\da-z])|(?:\b00-|[[,])([\da-f]{32})[-,]([\da-f]{16})\b/i;

const SPAN_ID = /(?<!parent.?)span[_.-]?id\W{1,6}([\da-f]{16})(?![\da-z])/i;

/** Whether a text is a trace id. One of all zeros means that there is no trace. */
export const isTraceId = (text: string): boolean => /^(?!0+$)[\da-f]{32}$/i.test(text);

/** Finds a trace id in a named field, a `traceparent` header, or Spring's `[trace-span]`. */
export function traceIdIn(text: string): string | undefined {
  const [, named, paired] = TRACE_ID.exec(text) ?? [];
  const id = named ?? paired;
  return id && isTraceId(id) ? id.toLowerCase() : undefined;
}

export const spanIdIn = (text: string): string | undefined =>
  (SPAN_ID.exec(text)?.[1] ?? TRACE_ID.exec(text)?.[3])?.toLowerCase();
