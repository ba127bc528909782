import type { ClientErrorStatusCode } from 'hono/utils/http-status';

/** A refusal. Its message goes to the caller, so it says what to do and holds no secret. */
export class HttpError extends Error {
  constructor(
    readonly status: ClientErrorStatusCode | 503,
    message: string,
  ) {
    super(message);
  }
}
