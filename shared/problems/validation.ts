// Zod and Pydantic name the faulty fields only in the lines under an exception's first.

interface ZodIssue {
  path?: unknown;
  message?: unknown;
}

/** Zod's message is a list of issues in JSON. */
function zodFaults(rest: string[]): string[] {
  const end = rest.findIndex((line) => /^\s{0,2}\]\]?\s*$/.test(line));
  try {
    const issues: ZodIssue[] = JSON.parse(`[${rest.slice(0, Math.max(end, 0)).join('\n')}]`);
    return issues.flatMap(({ path, message }) => {
      const field = Array.isArray(path) ? path.join('.') : '';
      return typeof message === 'string' ? [field ? `${field}: ${message}` : message] : [];
    });
  } catch {
    return [];
  }
}

/** Pydantic gives each field a line, and indents the reason under it. */
function pydanticFaults(rest: string[]): string[] {
  return rest.flatMap((line, index) => {
    const reason = /^ {2}(\S.*?)(?: [[(]type=.*)?$/.exec(rest[index + 1] ?? '')?.[1];
    return reason && /^\S/.test(line) && !line.endsWith(':') ? [`${line}: ${reason}`] : [];
  });
}

/** A failed validation in one line, or undefined if the exception with this heading is none. */
export function describeValidation(heading: string, rest: string[]): string | undefined {
  const isZod = heading.endsWith(': [');
  if (!isZod && !/\d+ validation errors? for \S+$/.test(heading)) return undefined;
  const faults = isZod ? zodFaults(rest) : pydanticFaults(rest);
  return faults.length > 0 ? `${heading.replace(/: \[$/, '')}: ${faults.join('; ')}` : undefined;
}
