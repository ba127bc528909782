/** Expressions, and what each gives: a value, or an error that matches. Every function is in one. */
export const FUNCTION_CASES: [string, unknown][] = [
  // Strings
  [String.raw`[chomp("a\r\n\n"), chomp("a \n b")]`, ['a', 'a \n b']],
  [
    '[startswith("jaffle", "ja"), endswith("jaffle", "ja"), strcontains("jaffle", "ff")]',
    [true, false, true],
  ],
  [
    'format("%05d|%-4s|%6.2f|%+d|%x|%#X|%o|%b", -42, "é", 3.14159, 7, 255, 255, 8, 5)',
    '-0042|é   |  3.14|+7|ff|0XFF|10|101',
  ],
  [
    'format("%e|%g|%g|%.3g|%.0f|%.0f|%.2s|%q|%t|%%", 1234.5, 0.00001, 250, 1234.5, 0.5, 1.5, "abc", "a", "true")',
    '1.234500e+03|1e-05|250|1.23e+03|0|2|ab|"a"|true|%',
  ],
  ['format("%[2]v %[1]v %v %#v", "a", [1, "b"], "c")', '[1,"b"] a [1,"b"] "c"'],
  ['format("%d", 1.5)', /Expected a whole number, found 1.5/],
  ['format("%s %s", 1)', /no value for "%s"/],
  ['format("%s", 1, 2)', /uses 1 of its 2 values/],
  ['format("%z", 1)', /"%z" is not a format directive/],
  ['formatlist("%s:%d", ["a", "b"], 80)', ['a:80', 'b:80']],
  ['formatlist("%s%s", ["a"], ["b", "c"])', /have 1 and 2 elements/],
  [String.raw`indent(2, "a\nb")`, 'a\n  b'],
  ['join("-", [1, true], ["c"])', '1-true-c'],
  [
    '[lower("ÄB"), upper("äb"), title("big-bad wolf_cub 2nd")]',
    ['äb', 'ÄB', 'Big-Bad Wolf_cub 2nd'],
  ],
  [
    '[split("", "a🚀"), split("ab", "1ab2ab")]',
    [
      ['a', '🚀'],
      ['1', '2', ''],
    ],
  ],
  [
    String.raw`[strrev("ne\u0301e"), length("👩‍👩‍👧" * 300), substr("a🇯🇵bc", 1, 2), substr("abc", -2, -1)]`,
    ['ee\u0301n', 300, '🇯🇵b', 'bc'],
  ],
  [
    '[trim("xyaxy", "yx"), trimprefix("aab", "a"), trimsuffix("ab", ""), trimspace(" a ")]',
    ['a', 'ab', 'ab', 'a'],
  ],
  [String.raw`[wc("a b\nc"), wc("a b\nc", "w"), wc("ab c", "c")]`, [2, 3, 3]],
  ['upper([])', /Expected a string, found a list[^]*the "string" of upper\(string\)/],
  ['uper("a")', /Did you mean "upper"/],
  ['"a".uppr()', /Did you mean "upper"/],
  ['"a".length()', /It is a function: length/],
  // Regular expressions
  [String.raw`grep("ok\nbad 1\nbad 2", "bad \d")`, 'bad 1\nbad 2'],
  ['[match("^v[0-9]", "v1"), match("v1", "^v[0-9]"), match("x", "y")]', [true, true, false]],
  [
    '[regex("b+", "abbc"), regex("(a)(x)?", "a"), regex("(?P<n>[0-9]+)", "p80")]',
    ['bb', ['a', null], { n: '80' }],
  ],
  ['regex("x", "y")', /does not match "y"/],
  ['regex("(?P<a>x)(y)", "xy")', /both named and unnamed/],
  [
    'regexall("(.)=(.)", "a=1 b=2")',
    [
      ['a', '1'],
      ['b', '2'],
    ],
  ],
  [
    '[replace("a.b", ".", "$1"), replace("ab", "", "-"), replace("🚀a1", "/(?P<l>[a-z])(1)/", "$2$l$$")]',
    ['a$1b', '-a-b-', '🚀1a$'],
  ],
  // Lists
  ['[alltrue([]), alltrue(["true", null]), anytrue([false, "true"])]', [true, false, true]],
  [
    '[chunklist([1, 2, 3], 2), chunklist([1, 2], 0), chunklist([], 2)]',
    [[[1, 2], [3]], [[1, 2]], []],
  ],
  ['[coalesce(null, "", 1), coalesce(null, 0), coalescelist([], [0])]', ['1', 0, [0]]],
  ['coalesce("", null)', /All these values are null or empty/],
  [
    '[compact(["", null, "0"]), concat([1], [], [[2]]), list(1, 2), reverse([1, 2])]',
    [['0'], [1, [2]], [1, 2], [2, 1]],
  ],
  ['[contains([[1]], [1]), contains([1], "1"), index(["a", "b"], "b")]', [true, false, 1]],
  ['index([], 1)', /does not have 1/],
  [
    '[distinct([{a = 1}, {a = 1}, {a = 2}]), flatten([1, [[2], {a = [3]}]])]',
    [
      [{ a: 1 }, { a: 2 }],
      [1, 2, { a: [3] }],
    ],
  ],
  ['[element([1, 2, 3], 7), element([1, 2, 3], -1), one(["a"]), len({a = 1})]', [2, 3, 'a', 1]],
  ['one([1, 2])', /has 2 elements/],
  ['matchkeys(["a", "b", "c"], [1, 2, 1], ["1"])', ['a', 'c']],
  ['[range(0), range(-2), range(0, 0.4, 0.1)]', [[], [0, -1], [0, 0.1, 0.2, 0.3]]],
  ['range(1, 5, -1)', /does not lead from 1 to 5/],
  [
    '[setunion([10, 9], [9, 1]), setintersection([1, 2], ["2"]), setsubtract([1, 2], [2])]',
    [[1, 9, 10], ['2'], [1]],
  ],
  [
    'setproduct([2, 1], ["x"])',
    [
      [2, 'x'],
      [1, 'x'],
    ],
  ],
  [
    '[slice([1, 2, 3], 1, 1), sort([10, 9, "🚀", "～"]), sorted([10, 9])]',
    [[], ['10', '9', '～', '🚀'], [9, 10]],
  ],
  ['slice([1], 0, 2)', /no slice from 0 to 2/],
  ['{for k, v in toset(["b", "a", "b"]) : k => v}', { a: 'a', b: 'b' }],
  // Maps
  ['[keys({b = 1, a = 2}), values({b = 1, a = 2}), map("a", 1)]', [['a', 'b'], [2, 1], { a: 1 }]],
  [
    '[lookup({a = null}, "a", 1), lookup({}, "constructor", 1), lookuplist({}, "toString")]',
    [null, 1, []],
  ],
  ['lookup({port = 1}, "prot")', /Did you mean "port"/],
  ['[merge({a = {x = 1}}, null, {a = {y = 2}}), merge()]', [{ a: { y: 2 } }, {}]],
  ['transpose({a = ["x", "y"], b = ["y"]})', { x: ['a'], y: ['a', 'b'] }],
  ['keys(zipmap(["__proto__", "a"], [1, 2]))', ['__proto__', 'a']],
  // Numbers
  [
    '[abs(-2), ceil(-0.5), floor(-0.5), signum(-3), log(1000, 10), pow(2, -1)]',
    [2, 0, -1, -1, 3, 0.5],
  ],
  ['[min(3, "2"), max([1, 5]), sum([0.1, 0.2]), 0.1 + 0.2, 1 / 3]', [2, 5, 0.3, 0.3, 1 / 3]],
  [
    '[parseint("-ff", 16), parseint("Z", 62), round(2.5), round(2.675, 1), round(150, -2)]',
    [-255, 61, 2, 2.7, 200],
  ],
  ['parseint("12", 2)', /a whole number in base 2/],
  ['"${1e21} ${1e-7}"', '1000000000000000000000 0.0000001'],
  // Types and errors
  ['[can(1), can({}.a), try({}.a, [][0], "x"), try(NOT_SET_ANYWHERE, 1)]', [true, false, 'x', 1]],
  ['try({}.a)', /No expression of try\(\) succeeded. This map has no key "a"/],
  ['try(range(1e12), 1)', /more than a million elements/],
  [
    '[tobool("false"), tonumber("1e2"), tostring(true), tolist([1, "a"]), tomap({a = 1}), toset(null)]',
    [false, 100, 'true', ['1', 'a'], { a: 1 }, null],
  ],
  ['tonumber("ten")', /Expected a number, found "ten"/],
  [
    'type({a = [1, true], b = toset(["x"])})',
    'object({a = tuple([number, bool]), b = set(string)})',
  ],
  [
    "[bool(''), int(' 4.9'), float('2'), str([True, None, 'a', {k = 1}])]",
    [false, 4, 2, "[True, None, 'a', {'k': 1}]"],
  ],
  [
    '[sensitive(1), issensitive([sensitive(1)]), nonsensitive(sensitive(1))]',
    ['[redacted]', true, 1],
  ],
  ['[true ? 1 : "a", false ? 1 : 2]', ['1', 2]],
  // Encodings
  [
    '[base64encode("é🚀"), base64decode("w6nwn5qA"), base64gunzip(base64gzip("é"))]',
    ['w6nwn5qA', 'é🚀', 'é'],
  ],
  ['base64decode("/w==")', /Expected encoded UTF-8 text/],
  [
    'jsonencode({b = "<&>", a = [null, 1e21]})',
    String.raw`{"a":[null,1000000000000000000000],"b":"\u003c\u0026\u003e"}`,
  ],
  [
    `jsondecode('{"id": 12345678901234567890, "s": "1234567890123456789", "n": 1.5}')`,
    { id: '12345678901234567890', s: '1234567890123456789', n: 1.5 },
  ],
  [`jsondecode('{"__proto__": 1}').__proto__`, 1],
  ['jsondecode("{")', /not valid JSON/],
  ['[urlencode("a b&é*~"), urldecode("a+b%26")]', ['a+b%26%C3%A9%2A~', 'a b&']],
  [String.raw`csvdecode("a,b\r\n\"1,\"\"x\",2\r\n")`, [{ a: '1,"x', b: '2' }]],
  [String.raw`csvdecode("a,b\n1")`, /not valid CSV/],
  [
    '[textencodebase64("hé", "UTF-16LE"), textencodebase64("é", "ISO-8859-1"), textdecodebase64("AGgA6Q==", "UTF-16BE")]',
    ['aADpAA==', '6Q==', 'hé'],
  ],
  [
    String.raw`yamldecode("base: &b {x: 1}\nown: {<<: *b, y: [true, ~]}").own`,
    { x: 1, y: [true, null] },
  ],
  [
    String.raw`yamlencode({b = [1, {c = "x"}], a = "l\nm"})`,
    '"a": |-\n  l\n  m\n"b":\n- 1\n- "c": "x"\n',
  ],
  // Dates
  [
    `formatdate("EEE D MMMM YY, H:mm aa 'o''clock' ZZZZZ", "2024-02-29T00:05:09+05:30")`,
    "Thu 29 February 24, 12:05 am o'clock +05:30",
  ],
  ['formatdate("Y", "2024-02-29T00:00:00Z")', /"Y" is not part of a date format/],
  ['timeadd("2023-02-29T00:00:00Z", "1s")', /Expected an RFC 3339 timestamp/],
  ['timeadd("2024-03-01T00:00:00-02:00", "-1h30m")', '2024-02-29T22:30:00-02:00'],
  ['timeadd("2024-03-01T00:00:00Z", "1d")', /Expected a duration/],
  [
    '[timecmp("2024-01-01T00:00:00.5Z", "2024-01-01T01:00:00+01:00"), timecmp(plantimestamp(), timestamp()) < 1]',
    [1, true],
  ],
  // Paths, colours and jq
  [
    '[basename("a/b/"), basename(""), dirname("a/./b/c.txt"), dirname("c"), ext("a.d/x"), ext("x.tar.gz")]',
    ['b', '.', 'a/b', '.', '', '.gz'],
  ],
  ['pathshorten("/home/.config/app/file.txt")', '/h/.c/a/file.txt'],
  [
    '[color("x", "Bold", "FgHiRed", "BgBlue"), fg("red"), bg("bright_black"), reset()]',
    ['\x1b[1m\x1b[91m\x1b[44mx\x1b[0m', '\x1b[31m', '\x1b[100m', '\x1b[0m'],
  ],
  [
    '[jq_first(".a", {a = "x"}), jq_all(".[]", "[1,2]"), jq_raw(".a", {a = "x"})]',
    ['"x"', '[1, 2]', 'x'],
  ],
  // Hashes and networks
  [
    '[md5("a"), sha1("a")]',
    ['0cc175b9c0f1b6a831c399e269772661', '86f7e437faa5a7fce15d1ddcb9eaeaea377667b8'],
  ],
  [
    '[for h in [sha256(""), sha512(""), base64sha256(""), base64sha512("")] : h[:8]]',
    ['e3b0c442', 'cf83e135', '47DEQpj8', 'z4PhNX7v'],
  ],
  [
    '[uuidv5("dns", "python.org"), length(uuid()), uuid() == uuid(), bcrypt("a", 4)[3:7]]',
    ['886313e1-3b8a-5372-9b90-0c9aee199e5d', 36, false, '$04$'],
  ],
  ['rsadecrypt("AAAA", "no key")', /cannot be decrypted/],
  [
    '[cidrhost("10.0.0.9/24", -2), cidrhost("fd00::/64", 17), cidrnetmask("10.0.0.0/0")]',
    ['10.0.0.254', 'fd00::11', '0.0.0.0'],
  ],
  [
    '[cidrsubnet("010.0.0.0/8", 2, 3), cidrsubnet("fd00::/56", 16, 258)]',
    ['10.192.0.0/10', 'fd00:0:0:1:200::/72'],
  ],
  [
    '[cidrsubnets("10.0.0.0/24", 2, 1), cidrcontains("10.0.0.0/30", "10.0.0.4")]',
    [['10.0.0.0/26', '10.0.0.128/25'], false],
  ],
  ['cidrsubnets("10.0.0.0/24", 1, 1, 1)', /no room left/],
  ['cidrhost("10.0.0/8", 1)', /Expected an address range/],
  // The machine, in a folder that has data/a.txt, data/deep/b.txt and greet.tpl
  ['[env("NOT_SET_ANYWHERE", 1), var("none", 2), exec("echo $((1 + 2))")]', [1, 2, '3\n']],
  [
    '[file("data/a.txt"), filebase64("data/a.txt"), fileexists("data/x"), exist("data")]',
    ['a', 'YQ==', false, true],
  ],
  ['file("data/x")', /There is no file data\/x/],
  [
    '[fileset("data", "**/*.txt"), glob("data/*")]',
    [
      ['a.txt', 'deep/b.txt'],
      ['data/a.txt', 'data/deep'],
    ],
  ],
  [
    '[abspath("x") == "${path.cwd}/x", pathexpand("~/x") != "~/x", pathexpand("a/~")]',
    [true, true, 'a/~'],
  ],
  [
    '[filemd5("data/a.txt"), filesha1("data/a.txt"), filesha256("data/a.txt"), filesha512("data/a.txt"), filebase64sha256("data/a.txt"), filebase64sha512("data/a.txt")] == [md5("a"), sha1("a"), sha256("a"), sha512("a"), base64sha256("a"), base64sha512("a")]',
    true,
  ],
  [
    `[templatefile("greet.tpl", {names = ["a", "b"]}), templatestring('\${n + 1}', {n = 1})]`,
    ['Hi A\nHi B\n', 2],
  ],
  [
    'templatefile("greet.tpl", {name = []})',
    /greet.tpl:1:13: error: The template has no variable "names"/,
  ],
  // Python's methods and operators, and Jaffle's filters
  [
    "['aB'.upper(), 'aB'.lower(), 'aB c'.capitalize(), \"it's a\".title(), 'aB'.swapcase()]",
    ['AB', 'ab', 'Ab c', "It'S A", 'Ab'],
  ],
  [
    "[' a '.strip(), 'xax'.lstrip('x'), 'xax'.rstrip('x'), 'ab'.removeprefix('a'), 'ab'.removesuffix('b')]",
    ['a', 'ax', 'xa', 'b', 'a'],
  ],
  [
    String.raw`[' a  b c'.split(None, 1), 'a.b.c'.rsplit('.', 1), 'a\r\nb\n'.splitlines()]`,
    [
      ['a', 'b c'],
      ['a.b', 'c'],
      ['a', 'b'],
    ],
  ],
  [
    "['a=b=c'.partition('='), 'abc'.rpartition('='), '-'.join(['a', 'b']), 'aaa'.replace('a', 'b', 2)]",
    [['a', '=', 'b=c'], ['', '', 'abc'], 'a-b', 'bba'],
  ],
  [
    "['ab'.startswith(('x', 'a')), 'ab'.endswith('a'), '🚀aa'.find('a'), '🚀aa'.rfind('a'), 'aaa'.count('aa'), [1, 2].index(2)]",
    [true, false, 1, 2, 1, 1],
  ],
  [
    "['a'.ljust(3, '.'), 'a'.rjust(3), 'ab'.center(5, '*'), 'a'.center(4, '*'), '-7'.zfill(4)]",
    ['a..', '  a', '**ab*', '*a**', '-007'],
  ],
  [
    "['12'.isdigit(), ''.isalpha(), 'a1'.isalnum(), ' '.isspace(), 'a1'.islower(), '1'.isupper()]",
    [true, false, true, true, true, false],
  ],
  [
    "'{} {:>4} {x:08.2f} {{}} {:,} {y[k]!r} {:.0%} {:{w}}|'.format('a', 'b', 1234567, 0.25, 'c', x=-3.14159, y={k = 'v'}, w=2)",
    "a    b -0003.14 {} 1,234,567 'v' 25% c |",
  ],
  ["'{0.__class__}'.format('a')", /Cannot look up "__class__"/],
  [
    "[{b = 1}.get('a', 2), {b = 1, a = 2}.keys(), {b = 1}.values(), {b = 1}.items()]",
    [2, ['b', 'a'], [1], [['b', 1]]],
  ],
  [
    "['%s:%03d' % ('h', 7), '-' * 3, [0] * 2, 'a' < 'b', '10' < '9']",
    ['h:007', '---', [0, 0], true, false],
  ],
  [
    `"\${' é→<x> ' | trim, entity} \${'a b' | u} \${'<&' | h}"`,
    '&eacute;&rarr;&lt;x&gt; a+b &lt;&amp;',
  ],
];
