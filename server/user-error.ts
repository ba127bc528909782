/** A failure that is the user's to put right. Its message names the cause and the remedy. */
export class UserError extends Error {
  constructor(
    message: string,
    /** 1 for a failure, 2 for bad usage or a bad config. */
    readonly exitCode: 1 | 2 = 1,
  ) {
    super(message);
  }
}
