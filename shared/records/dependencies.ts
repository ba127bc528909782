// Tells the paths of other people's code from the project's own, by their names alone.

/** Where package managers install, and where frameworks keep what they generate. */
export const DEPENDENCY_FOLDERS =
  'node_modules site-packages dist-packages .venv venv gems vendor deps _build pkg/mod .cargo .next .nuxt .svelte-kit .vite'.split(
    ' ',
  );

const PYTHON_LIBRARY = /\/lib\/python\d[\d.]*\//;

/** What runtimes name in a frame where others have a file, and the libraries of Rust and Erlang. */
const IN_RUNTIME = /^(?:node:|bun:|ext:|internal\/|<|\[|\/rustc\/)|^[\w-]+\.erl$/;

export const isDependency = (path: string): boolean =>
  DEPENDENCY_FOLDERS.some((folder) => `/${path}`.includes(`/${folder}/`));

export const isRuntime = (path: string): boolean =>
  IN_RUNTIME.test(path) || PYTHON_LIBRARY.test(path);

export const isForeign = (path: string): boolean => isDependency(path) || isRuntime(path);
