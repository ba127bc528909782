import type { Launch } from '../launch.ts';
import { loneCommandIn, waitingOut } from '../shell-script.ts';
import { quote } from './arguments.ts';

/** What a shell of the command's own runs, so that `$$` and signals mean there what they mean here. */
function commandScript({ command, args = [], env, tty, stop }: Launch): string[] {
  const exports = Object.entries(env).map(([name, value = '']) => `export ${name}=${quote(value)}`);
  if (typeof command !== 'string')
    return [...exports, `exec ${[...command, ...args].map(quote).join(' ')}`];
  const lone = loneCommandIn(command);
  return [
    ...exports,
    `set -- ${args.map(quote).join(' ')}`,
    ...(lone
      ? [`case $(command -v ${lone}) in */*) eval ${quote(`exec ${command}`)} ;; esac`]
      : []),
    `eval ${quote(tty ? waitingOut(stop.signal, command) : command)}`,
  ];
}

/**
 * The script of one run on the other machine. It travels over the connection and removes itself, so
 * neither the command nor its environment is on any command line of ours.
 */
export function runScript(launch: Launch, folder: string, run: number): string {
  const own = quote(`${folder}/${run}`);
  const tell = (news: string): string => `echo "${run} ${news}" 1<>${quote(`${folder}/news`)}`;
  const { cwd } = launch;
  const place = cwd.startsWith('/') ? cwd : `./${cwd.replace(/^~(?:\/|$)/, '')}`;
  const inner = ['exec 2>&3 3>&-', 'rm "$1"', ...commandScript(launch)].join('\n');
  return `echo $$ >${own}.pid && rm ${own} || exit 1
cd ${quote(place)} 2>/dev/null || { ${tell('exited nowhere')}; exit 1; }
# It outlives the stop signal to say how the command ended, and keeps its own remarks on that quiet.
trap : HUP INT QUIT TERM USR1 USR2
exec 3>&2 2>/dev/null
printf %s ${quote(inner)} >${own}.sh
sh -c '. "$1"' sh ${own}.sh
${tell('exited $?')}
`;
}
