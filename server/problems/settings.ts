import type { RuleSet } from '../../shared/rules/rule-set.ts';
import type { Project } from '../config/project.ts';

/** What problems depend on, apart from the feed. */
export interface FinderSettings {
  directory: string;
  rules: RuleSet;
  /** The folder that each source runs in, where it has one. */
  folders: Record<string, string>;
}

export function settingsOf({
  directory,
  rules,
  sources,
}: Pick<Project, 'directory' | 'rules' | 'sources'>): FinderSettings {
  const folders = sources.flatMap(({ name, launch }) => {
    const { launch: own } = sources.find(
      (each) => 'kernel' in launch && each.name === launch.kernel,
    ) ?? { launch };
    // The folder of a remote process means nothing here.
    return 'cwd' in own && !('connection' in own && own.connection) ? [[name, own.cwd]] : [];
  });
  return { directory, rules, folders: Object.fromEntries(folders) };
}
