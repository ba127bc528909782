// This folder turns config files and variables into one typed `Project`. Start with `loadProject`,
// here, which runs the stages in order: `open.ts` reads the files, `decode.ts` evaluates their
// blocks against `schema/`, `flatten.ts` writes out the modules, `cross-checks.ts` compares the
// sources, and `project.ts` fills in the defaults. `reload.ts` does the same in a child process.
// `evaluate.ts` and `outline.ts` evaluate only a part, for `jaffle eval` and for completion.

import type { Diagnostic } from '../../shared/hcl/diagnostic.ts';
import { crossCheck } from './cross-checks.ts';
import { Decoder } from './decode.ts';
import { Flattener, sourcesIn } from './flatten.ts';
import { withConfig, type LoadOptions } from './open.ts';
import { buildProject, type Project } from './project.ts';
import { shownConfig } from './shown-config.ts';

export interface Loaded {
  project: Project;
  files: string[];
  /** The merged, evaluated config without its secrets; `JSON.stringify` gives its JSON form. */
  shown(): object;
  warnings: Diagnostic[];
  /** The paths that the result depends on, whether or not they exist. */
  consulted: string[];
}

/** Reads, merges and checks a project's files. Throws a `ConfigError` with all that is wrong. */
export function loadProject(options: LoadOptions): Promise<Loaded> {
  return withConfig(options, (root) => {
    const { loading } = root;
    const { diagnostics, outside, secrets } = loading;
    const decoder = new Decoder();
    const decoded = decoder.decode(root);
    const { config } = new Flattener(decoded, diagnostics);
    diagnostics.push(...outside.check(decoder.settable), ...crossCheck(sourcesIn(decoded)));
    const forced = options.telemetry && { telemetry: { ...config.telemetry, disabled: false } };
    const project = buildProject({ ...config, ...forced }, secrets.texts, loading);
    return { project, shown: () => shownConfig(config, secrets) };
  });
}
