import { createSubscriber } from 'svelte/reactivity';

const subscribe = createSubscriber((update) => {
  const timer = setInterval(update, 1000);
  return () => clearInterval(timer);
});

/** The time, which makes whatever reads it update once a second. */
export function now(): number {
  subscribe();
  return Date.now();
}
