import type { Appearance } from '../terminal/line-format.ts';
import { isScreen, wantsColor, warn } from '../terminal/output.ts';
import { editorTemplate, type PlaceSettings } from '../terminal/place-links.ts';
import type { CommonOptions } from './options.ts';

export interface AppearanceOptions extends CommonOptions {
  /** Absent unless `--pretty` or `--no-pretty` was given. */
  pretty?: boolean;
}

/** Where a project's files are. The fields are null for a viewer, who is not told. */
export interface Whereabouts {
  directory: string | null;
  folders?: Record<string, string> | null;
}

let chosen: Pick<PlaceSettings, 'editor'> | undefined;

export function placeSettings({ directory, folders }: Whereabouts): PlaceSettings | undefined {
  if (!directory) return undefined;
  chosen ??= { editor: editorTemplate(process.env, warn) };
  return { directory, folders: folders ?? {}, ...chosen };
}

/** How a log looks on standard output. A program that reads it gets the lines as they were written. */
export function appearanceFor(
  options: AppearanceOptions,
  project: Whereabouts,
): Pick<Appearance, 'color' | 'pretty' | 'places'> {
  const pretty = options.pretty ?? isScreen(process.stdout);
  return {
    color: wantsColor(process.stdout, options.disableColor),
    pretty,
    places: pretty ? placeSettings(project) : undefined,
  };
}
