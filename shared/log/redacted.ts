/** What stands in the place of a secret, in the feed and wherever a config is shown. */
export const REDACTED = '[redacted]';
