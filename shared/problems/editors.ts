export const DEFAULT_EDITOR = 'vscode://file{path}:{line}:{column}';

/** The URLs by which editors open a file. The browser or the terminal hands them over, so the server starts no program. */
export const EDITORS = [
  { name: 'VS Code', commands: ['code', 'vscode'], template: DEFAULT_EDITOR },
  { name: 'Cursor', commands: ['cursor'], template: 'cursor://file{path}:{line}:{column}' },
  { name: 'Zed', commands: ['zed'], template: 'zed://file{path}:{line}:{column}' },
  {
    name: 'JetBrains',
    commands: ['idea'],
    template: 'idea://open?file={path}&line={line}&column={column}',
  },
];

/** The browser runs or shows these itself, and never passes them to a program. */
const BROWSER_SCHEMES = ['javascript', 'vbscript', 'data', 'blob', 'about', 'file', 'filesystem'];

/** Why a template cannot be used, or nothing if it can. */
export function templateFault(template: string): string | undefined {
  // Browsers drop spaces and control characters from a scheme, so none may stand in or before it.
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(template)?.[1]?.toLowerCase();
  if (!scheme) return 'Begin with the scheme of your editor, such as subl://.';
  if (BROWSER_SCHEMES.includes(scheme)) return `A ${scheme}: link does not open an editor.`;
  return template.includes('{path}') ? undefined : 'Put {path} where the file belongs.';
}

/** The link that opens a file. There is none if the path is not absolute, or the template has a fault. */
export function editorUrl(
  template: string,
  path: string,
  line?: number | null,
  column?: number | null,
): string | undefined {
  if (templateFault(template) || !path.startsWith('/')) return undefined;
  // Half of a surrogate pair cannot be encoded.
  const names = path.replace(/\p{Surrogate}/gu, '\uFFFD').split('/');
  return template
    .replaceAll('{line}', String(line ?? 1))
    .replaceAll('{column}', String(column ?? 1))
    .replaceAll('{path}', names.map(encodeURIComponent).join('/'));
}
