import { aborted } from '../aborted.ts';

/** By default, sshd begins to drop connections when ten are logging in at once. */
const LOGINS_AT_ONCE = 5;

/** The last login in each of a host's queues. */
const queues = new Map<string, Promise<unknown>[]>();

/** Runs `logIn` when the host has room for it, or as soon as `stop` is aborted. */
export function inTurn<T>(host: string, stop: AbortSignal, logIn: () => Promise<T>): Promise<T> {
  const last = queues.get(host) ?? [];
  const before = last.length < LOGINS_AT_ONCE ? undefined : last.shift();
  const login = Promise.race([before, aborted(stop)]).then(logIn);
  queues.set(host, [...last, Promise.allSettled([before, login])]);
  return login;
}
