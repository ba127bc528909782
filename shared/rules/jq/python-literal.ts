const TOKEN = new RegExp(
  [
    String.raw`(?<space>\s+)`,
    String.raw`[bur]?(?<string>'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")`,
    String.raw`(?<number>-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)(?![\w.])`,
    // Objects have no literal, such as `Decimal('1.5')` and `<User 7>`; they are kept as text.
    String.raw`(?<object>[\w.]+\((?:[^()]|\([^()]*\))*\)|<[^<>]*>)`,
    String.raw`(?<word>True|False|None|nan|-?inf)\b`,
    String.raw`(?<mark>[{}[\](),:])`,
  ].join('|'),
  'y',
);

const TRANSLATIONS: Record<string, string> = {
  True: 'true',
  False: 'false',
  None: 'null',
  nan: 'null',
  inf: '1e999',
  '-inf': '-1e999',
  '(': '[',
  ')': ']',
};

const ESCAPE = /\\(?:x([\da-f]{2})|u([\da-f]{4})|U(00(?:0[\da-f]|10)[\da-f]{4})|(.))/g;
const ESCAPED: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

function unquote(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(ESCAPE, (_, a?: string, b?: string, c?: string, letter = '') => {
      const code = a ?? b ?? c;
      return code ? String.fromCodePoint(parseInt(code, 16)) : (ESCAPED[letter] ?? letter);
    });
}

/**
 * Respells a Python value, as `print` shows it, as JSON. Numbers pass through as text, so large
 * integers stay whole. It checks only the tokens; whether they fit together is for the caller.
 */
export function pythonToJson(text: string): string | undefined {
  const tokens: string[] = [];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < text.length;) {
    const found = TOKEN.exec(text)?.groups;
    if (!found) return undefined;
    const { string, object, number, word, mark } = found;
    const last = tokens.at(-1);
    if (mark === ')' && last === ',') tokens.pop();
    if (mark === ':' && last && !last.startsWith('"')) tokens.splice(-1, 1, JSON.stringify(last));

    const bare = number ?? word ?? mark;
    if (string) tokens.push(JSON.stringify(unquote(string)));
    else if (object) tokens.push(JSON.stringify(object));
    else if (bare) tokens.push(TRANSLATIONS[bare] ?? bare);
  }
  return tokens.join(' ');
}
