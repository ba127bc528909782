/** Whether a path is a folder, or is within it. Both must be absolute and normalised. */
export const isInside = (path: string, folder: string): boolean =>
  path === folder || path.startsWith(folder.endsWith('/') ? folder : `${folder}/`);
