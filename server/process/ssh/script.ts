import type { Launch } from '../launch.ts';
import { quote } from './arguments.ts';

/**
 * The script of one run on the other machine. It travels over the connection and removes itself, so
 * neither the command nor its environment is on any command line of ours.
 */
export function runScript(
  { command, args = [], cwd, env }: Launch,
  folder: string,
  run: number,
): string {
  const own = quote(`${folder}/${run}`);
  const tell = (news: string): string => `echo "${run} ${news}" 1<>${quote(`${folder}/news`)}`;
  const exports = Object.entries(env).map(([name, value = '']) => `export ${name}=${quote(value)}`);
  const place = cwd.startsWith('/') ? cwd : `./${cwd.replace(/^~(?:\/|$)/, '')}`;
  const start =
    typeof command === 'string'
      ? `set -- ${args.map(quote).join(' ')}; eval ${quote(command)}`
      : `exec ${[...command, ...args].map(quote).join(' ')}`;
  return `echo $$ >${own}.pid && rm ${own} || exit 1
cd ${quote(place)} 2>/dev/null || { ${tell('exited nowhere')}; exit 1; }
# It outlives the stop signal to say how the command ended, and keeps its own remarks on that quiet.
trap : HUP INT QUIT TERM USR1 USR2
exec 3>&2 2>/dev/null
(
exec 2>&3 3>&-
${exports.join('\n')}
${start}
)
${tell('exited $?')}
`;
}
