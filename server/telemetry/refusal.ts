/** Why a request is turned down, with the HTTP status that OTLP gives that. */
export class Refusal extends Error {
  constructor(
    readonly status: 400 | 403 | 404 | 405 | 413 | 415 | 503,
    message: string,
  ) {
    super(message);
  }
}
