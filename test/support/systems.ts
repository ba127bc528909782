/** The values of `process.platform` that Jaffle runs on. */
export const SYSTEMS = ['linux', 'darwin'] as const;

/** The environment in which the built command takes this machine for another system. */
export function pretending(system: NodeJS.Platform): Record<string, string> {
  if (system === process.platform) return {};
  const script = `Object.defineProperty(process,'platform',{value:'${system}'})`;
  return { NODE_OPTIONS: `--import=data:text/javascript,${script}` };
}
