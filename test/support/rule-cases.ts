/** Rules, a line, and what it should become. Both the terminal's worker and the browser's run these. */
export interface RuleCase {
  name: string;
  /** The inside of a logger block. */
  logger: string;
  input: string[];
  output: string[];
  /** For the first line of output: each piece of text that has a colour, and its code. */
  colors?: [text: string, code: number][];
}

const replace = (from: string, to: string) =>
  `replace_regex {\n from = "${from}"\n to = "${to}"\n}\n`;
const jq = (call: string) => replace('^data: (.*)$', `\${${call}}`);
const paint = (code: number, text: string) => `\x1b[${code}m${text}\x1b[0m`;

export const RULE_CASES: RuleCase[] = [
  {
    name: 'emoji before a match',
    logger: replace('ready', 'X'),
    input: ['🚀 ready in 12 ms', '👩‍👩‍👧 é 🚀 ready 🚀 ready'],
    output: ['🚀 X in 12 ms', '👩‍👩‍👧 é 🚀 X 🚀 X'],
  },
  {
    name: 'emoji in a group',
    logger: replace('<(.)(.)>', '\\\\2\\\\1'),
    input: ['<🚀a> <b🎉>'],
    output: ['a🚀 🎉b'],
  },
  {
    name: 'several matches',
    logger: replace('\\d+', '<\\\\0>'),
    input: ['1 a 22 b 333'],
    output: ['<1> a <22> b <333>'],
  },
  {
    name: 'empty matches',
    logger: replace('x*', '-'),
    input: ['a🚀c', 'axxb'],
    output: ['-a-🚀-c-', '-a-b-'],
  },
  {
    name: 'a match of the whole line counts once',
    logger: replace('(.*)', '[\\\\1]'),
    input: ['abc', ''],
    output: ['[abc]', '[]'],
  },
  {
    name: 'anchors and boundaries see the whole line',
    logger: replace('^a|\\bb', '_'),
    input: ['aaa bb ab b'],
    output: ['_aa _b ab _'],
  },
  {
    name: 'named and unmatched groups',
    logger: replace('(?P<word>[a-z]+)(\\d)?', '\\g<word>/\\2/\\g<1>0'),
    input: ['ab1 cd'],
    output: ['ab/1/ab0 cd//cd0'],
  },
  {
    name: 'a literal backslash',
    logger: replace('(a)', '\\\\\\\\1'),
    input: ['a'],
    output: ['\\1'],
  },
  {
    name: 'rules run in order',
    logger: replace('a', 'b') + replace('b', 'c'),
    input: ['ab'],
    output: ['cc'],
  },
  {
    name: 'suppressing comes before replacing',
    logger: `suppress_regex = ["^noise", "gone"]\n${replace('kept', 'gone')}`,
    input: ['noise kept', 'kept'],
    output: ['gone'],
  },
  {
    name: 'suppressing sees no colour codes',
    logger: 'suppress_regex = ["^GET /health$", "31m"]',
    input: [`${paint(32, 'GET')} /health`, paint(31, 'red')],
    output: ['red'],
    colors: [['red', 31]],
  },
  {
    name: 'levels',
    logger: 'level = "warning"',
    input: ['plain', '[warn] a', '{"level":50}', 'level=info b', 'DEBUG c'],
    output: ['[warn] a', '{"level":50}'],
  },
  {
    name: 'coloured input keeps its colours',
    logger: replace('GET (\\S+) 200', '\\\\1 ok'),
    input: [`${paint(35, 'web')} GET ${paint(36, '/users')} ${paint(32, '200')}`],
    output: ['web /users ok'],
    colors: [
      ['web', 35],
      ['/users', 36],
    ],
  },
  {
    name: 'a group keeps its own colour among equal text',
    logger: replace('\\w+ (\\w+) \\w+', '\\\\1'),
    input: [`${paint(31, 'go')} ${paint(32, 'go')} ${paint(34, 'go')}`],
    output: ['go'],
    colors: [['go', 32]],
  },
  {
    name: "a rule's colour wins, and ends",
    logger: replace('(b)', "${fg('blue')}\\\\1${reset()}"),
    input: [paint(31, 'abc')],
    output: ['abc'],
    colors: [
      ['a', 31],
      ['b', 34],
      ['c', 31],
    ],
  },
  {
    name: 'octal colour codes',
    logger: replace('^([45]\\\\d{2}) ', '\\033[31m\\\\1\\033[0m '),
    input: ['404 GET /x'],
    output: ['404 GET /x'],
    colors: [['404', 31]],
  },
  {
    name: 'jq_first',
    logger: jq("jqf('.a', '\\\\1')"),
    input: ['data: {"a":"x"}', 'data: {"a":{"b":[1,2],"c":"p,q:r"}}', 'data: {}'],
    output: ['"x"', '{"b": [1, 2], "c": "p,q:r"}', 'null'],
  },
  {
    name: 'jq_all',
    logger: jq("jq('.[] | select(. > 1)', '\\\\1')"),
    input: ['data: [1,2,3]', 'data: [0]'],
    output: ['[2, 3]', '[]'],
  },
  {
    name: 'jq_raw',
    logger: jq("jqr('\"\\\\(.a | ascii_upcase) é\"', '\\\\1')"),
    input: ['data: {"a":"x"}'],
    output: ['X é'],
  },
  {
    name: 'large integers',
    logger: jq("jqf('.id', '\\\\1')"),
    input: [
      'data: {"id":12345678901234567890}',
      "data: {'id': 12345678901234567891}",
      'data: {id: 12345678901234567892}',
    ],
    output: ['12345678901234567890', '12345678901234567891', '12345678901234567892'],
  },
  {
    name: 'Python dicts',
    logger: jq("jqf('.', '\\\\1')"),
    input: [
      `data: {'a': True, 'b': None, 'c': (1,), 2: "it's", 'e': 'None \\'x\\''}`,
      "data: {'at': datetime.date(2020, 1, 2)}",
    ],
    output: [
      `{"a": true, "b": null, "c": [1], "2": "it's", "e": "None 'x'"}`,
      '{"at": "datetime.date(2020, 1, 2)"}',
    ],
  },
  {
    name: 'YAML flow style',
    logger: jq("jqf('.b', '\\\\1')"),
    input: ['data: {a: 1, b: [x, y z]}'],
    output: ['["x", "y z"]'],
  },
  {
    name: 'a rule that fails leaves the line',
    logger: jq("jqf('.a.b', '\\\\1')") + replace('!', '?'),
    input: ['data: not json!', 'data: {"a":1}', 'data: {"a":{"b":2}}'],
    output: ['data: not json?', 'data: {"a":1}', '2'],
  },
  {
    name: 'captured text that looks like a template',
    logger: replace('^say (.*) (\\w)$', "\\\\1|${'\\\\1'.strip()}"),
    input: ["say ${exec('id')} \\2 \\g<0> %{ if x } ')} $& z"],
    output: ["${exec('id')} \\2 \\g<0> %{ if x } ')} $&|${exec('id')} \\2 \\g<0> %{ if x } ')} $&"],
  },
  {
    name: 'data cannot smuggle in an escape sequence',
    logger: jq("jqr('.a', '\\\\1')"),
    input: ['data: {"a":"x\\u001b]0;title\\u0007y\\u001b[2Jz"}'],
    output: ['xyz'],
  },
  {
    name: 'expressions on groups',
    logger: replace('(\\d+)ms', "${'\\\\1' > 100 ? fg('red') : ''}${'\\\\1' / 1000}s${reset()}"),
    input: ['250ms 50ms'],
    output: ['0.25s 0.05s'],
    colors: [['0.25s', 31]],
  },
];

/** A project with one process for each case, named `case-0` and so on. */
export function ruleCaseFiles() {
  const processes = RULE_CASES.map(
    ({ logger }, index) =>
      `process "case-${index}" {\ncommand = "cat ${index}.txt"\nlogger {\n${logger}\n}\n}`,
  );
  return {
    'jaffle.hcl': processes.join('\n'),
    ...Object.fromEntries(
      RULE_CASES.map(({ input }, index) => [`${index}.txt`, `${input.join('\n')}\n`]),
    ),
  };
}
