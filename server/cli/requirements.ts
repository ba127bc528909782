// This runs before anything else, on any Node, and so it imports nothing.

/** Jaffle relies on process groups, signals and `sh`, which Windows has only inside WSL. */
export function describeUnsupportedSystem(platform: NodeJS.Platform): string | undefined {
  if (platform !== 'win32') return undefined;
  return (
    'Jaffle does not run on Windows itself. Use WSL: run "wsl --install", ' +
    'and then install Node and Jaffle inside it. See https://learn.microsoft.com/windows/wsl/install'
  );
}

/** The versions are those of `engines` in package.json. Another may work, so it gets only a warning. */
export function describeUnsupportedNode(version: string): string | undefined {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if ((major === 20 && minor >= 19) || (major === 22 && minor >= 13) || major >= 24)
    return undefined;
  return `Node ${version} is not supported, and may fail. Use 20.19+, 22.13+, or 24 or later.`;
}
