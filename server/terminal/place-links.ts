// Turns the places that a log names, such as `src/cart.js:3`, into links that a terminal can open.
import { hostname } from 'node:os';
import { basename, join } from 'node:path';
import { MAX_TARGET_LENGTH } from '../../shared/log/link.ts';
import { EDITORS, editorUrl, templateFault } from '../../shared/problems/editors.ts';
import type { WrittenPlace } from '../../shared/records/places.ts';
import { isDependency } from '../../shared/records/dependencies.ts';
import { FileLocator } from '../problems/file-locator.ts';

export interface PlaceSettings {
  /** The project's folder. */
  directory: string;
  /** The folder that each source runs in, where it has one. */
  folders: Record<string, string>;
  /** The template of the user's editor. Without one, links are `file:` URLs. */
  editor?: string;
}

/** The editor that `JAFFLE_EDITOR` names, or else the one that the environment suggests. */
export function editorTemplate(
  env: NodeJS.ProcessEnv,
  warn: (message: string) => void,
): string | undefined {
  const named = (word = ''): string | undefined =>
    EDITORS.find(({ commands }) => commands.includes(basename(word.split(' ')[0] ?? '')))?.template;
  const chosen = env.JAFFLE_EDITOR;
  if (!chosen) return named(env.VISUAL) ?? named(env.EDITOR) ?? named(env.TERM_PROGRAM);
  const template = named(chosen) ?? chosen;
  if (!templateFault(template) && /^[!-~]+$/.test(template)) return template;
  if (chosen !== 'file')
    warn(
      'JAFFLE_EDITOR is ignored. It must be code, cursor, zed, idea, file, or a URL such as "subl://open?url=file://{path}&line={line}".',
    );
  return undefined;
}

/** The link to a file of the project, which is given relative to it. */
export function linkToFile(
  { directory, editor }: PlaceSettings,
  file: string,
  { line, column }: { line?: number | null; column?: number | null },
): string | undefined {
  const path = join(directory, file).toWellFormed();
  // The host's name keeps a terminal on another machine from opening a file of its own.
  const link = editor
    ? editorUrl(editor, path, line, column)
    : `file://${hostname()}${path.split('/').map(encodeURIComponent).join('/')}${line ? `#${line}` : ''}`;
  return link && link.length <= MAX_TARGET_LENGTH ? link : undefined;
}

export interface PlaceLink {
  target: string;
  /** It is the project's own code, and not a dependency's. */
  isOwn: boolean;
}

/** Gives a link for a place in a source's log, if that is a file in the project's folder. */
export type PlaceLinker = (source: string, place: WrittenPlace) => PlaceLink | undefined;

export function createPlaceLinker(settings: PlaceSettings): PlaceLinker {
  const locator = new FileLocator(settings.directory);
  return (source, place) => {
    const file = locator.find(place, settings.folders[source] ?? settings.directory);
    const target = file && linkToFile(settings, file, place);
    return file && target ? { target, isOwn: !isDependency(file) } : undefined;
  };
}
