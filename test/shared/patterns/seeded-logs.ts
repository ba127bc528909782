// Makes logs whose true templates are known. A template is a level's letter and a message with holes
// such as {ip}. Each log stands behind the prefix of one kind of system.

export type Random = (limit: number) => number;

export function randomFrom(seed: number): Random {
  let state = seed;
  return (limit) =>
    Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
}

const pick = (below: Random, choices: string): string => {
  const words = choices.split(' ');
  return words[below(words.length)];
};

const hex = (below: Random, length: number): string =>
  Array.from({ length }, () => below(16).toString(16)).join('');

const two = (value: number): string => String(value).padStart(2, '0');

const VALUES: Record<string, (below: Random) => string> = {
  n: (below) => String(below(10 ** (1 + below(5)))),
  signed: (below) => String(below(2e9) - 1e9),
  pid: (below) => String(100 + below(30_000)),
  float: (below) => (below(100_000) / 100).toFixed(2),
  ip: (below) => `10.${below(256)}.${below(256)}.${below(256)}`,
  ips: (below) => Array.from({ length: 1 + below(4) }, () => VALUES.ip(below)).join(' '),
  host: (below) =>
    `${pick(below, 'mail cdn api static edge-3 db12')}.${pick(below, 'example.com example.org shop.test uni.example.edu')}`,
  peer: (below) => VALUES[pick(below, 'ip host')](below),
  node: (below) => pick(below, 'atlas borealis cedar node-17 gn204 delta worker3'),
  user: (below) => pick(below, 'root ann bob admin oracle guest deploy test7 maria www-data pi'),
  hex: (below) => hex(below, 8),
  addr: (below) => `0x${hex(below, 8)}`,
  uuid: (below) => [8, 4, 4, 4, 12].map((length) => hex(below, length)).join('-'),
  mac: (below) => Array.from({ length: 6 }, () => hex(below, 2)).join(':'),
  path: (below) =>
    Array.from(
      { length: 2 + below(3) },
      () => `/${pick(below, 'var srv data tmp cache spool part-004 reports')}`,
    ).join(''),
  file: (below) => `${pick(below, 'index report main style')}.${pick(below, 'js css pdf json')}`,
  url: (below) => `https://${VALUES.host(below)}${VALUES.path(below)}?v=${below(99)}`,
  email: (below) => `${VALUES.user(below)}@example.com`,
  size: (below) => `${below(900)}${pick(below, '.0 .5 .25')} ${pick(below, 'B KB MB GB')}`,
  took: (below) => `${below(900)}${['ms', ' ms', 's', ' seconds'][below(4)]}`,
  bool: (below) => pick(below, 'true false'),
  app: (below) => `com.${pick(below, 'acme example')}.${pick(below, 'mail maps camera chat')}`,
  name: (below) => pick(below, 'orders invoices emails thumbnails billing search audit'),
  program: (below) => pick(below, 'browser.exe Sync.exe chat.exe updater.exe'),
  thread: (below) => pick(below, 'main pool-2-thread-1 Listener EventLoop Finalizer'),
  weekday: (below) => pick(below, 'Mon Tue Wed Thu Fri Sat Sun'),
  month: (below) => pick(below, 'Jan Mar May Jun Sep Dec'),
  dd: (below) => two(1 + below(12)),
  ms: (below) => String(100 + below(900)),
  time: (below) => `${two(below(24))}:${two(below(60))}:${two(below(60))}`,
  epoch: (below) => String(1_700_000_000 + below(9e7)),
  date: (below) => fill('{weekday} {month} {dd} {time} 2026', below),
};

export const fill = (text: string, below: Random): string =>
  text.replace(/\{([a-z]+)\}/g, (_, name: string) => VALUES[name](below));

/** LEVEL, Level, level and L stand for the level in that spelling. */
export const PREFIXES = {
  compactDate: '26{dd}{dd} {dd}{dd}{dd} {pid} LEVEL store.Volume$Writer: ',
  supercomputer:
    '- {epoch} 2026.{dd}.{dd} R{dd}-M1-N4 2026-{dd}-{dd}-{dd}.{dd}.{dd}.{ms} R{dd}-M1-N4 RAS KERNEL LEVEL ',
  clusterSyslog:
    '- {epoch} 2026.{dd}.{dd} {node} {month} {dd} {time} {node}/{node} agent(unix)[{pid}]: ',
  threadAndClass: '2026-{dd}-{dd} {time},{ms} LEVEL [{thread}] org.acme.grid.Scheduler: ',
  shortYear: '26/{dd}/{dd} {time} LEVEL cache.Store: ',
  nestedBrackets: '2026-{dd}-{dd} {time},{ms} - LEVEL  [{thread}[id=1]/{ip}:{n}:Voter@{n}] - ',
  weekday: '[{date}] [level] [client {ip}] ',
  syslog: '{month} {dd} {time} {node} gate[{pid}]: ',
  macSyslog: '{month}  3 {time} {node} Photo Viewer[{pid}] ({app}): ',
  logcat: '{dd}-{dd} {time}.{ms}  {pid}  {pid} L PowerKeeper: ',
  bars: '2026{dd}{dd}-{time}:{ms}|Walk_{thread}|{pid}|',
  columns: '2026-{dd}-{dd} {time}, Level                  SVC    ',
  proxy: '[{dd}.{dd} {time}] {program} - ',
  events: '{pid} {node} unix.hw state.{name} {epoch} 1 ',
  fileAndRequest:
    'api.log.1.2026-{dd}-{dd}_{time} 2026-{dd}-{dd} {time}.{ms} {pid} LEVEL cloud.compute.manager [req-{uuid} {hex} - - -] ',
  python: '2026-{dd}-{dd} {time},{ms} - shop.{name} - LEVEL - ',
  compose: 'web-1  | 2026-{dd}-{dd}T{time}.{ms}Z LEVEL {pid} --- [{thread}] c.a.shop.Cart   : ',
};

const LEVEL_NAMES: Record<string, string> = { I: 'Info', W: 'Warn', E: 'Error' };

/** As in real logs, a few templates have most of the lines. */
export function seededLog(templates: string[], prefix: string, seed: number, length: number) {
  const below = randomFrom(seed);
  const order = templates
    .map((template) => ({ template, place: below(1e6) }))
    .sort((a, b) => a.place - b.place);
  return Array.from({ length }, () => {
    const { template } = order[below(1 + below(order.length))];
    const name = LEVEL_NAMES[template[0]];
    const head = prefix
      .replace('LEVEL', name.toUpperCase())
      .replace('Level', name)
      .replace('level', name.toLowerCase())
      .replace(' L ', ` ${template[0]} `);
    return { template, line: fill(head + template.slice(2), below) };
  });
}
