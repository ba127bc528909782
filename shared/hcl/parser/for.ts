import type { Expression, ExpressionOf } from '../ast.ts';
import type { Token } from './lexer.ts';
import type { Reader } from './reader.ts';

type ForHead = Pick<ExpressionOf<'for'>, 'keyName' | 'valueName' | 'collection'>;

const LIST_FORM = 'Write it as: [for item in list : value]';
const MAP_FORM = 'Write it as: {for key, item in map : key => value}';

export function atFor(reader: Reader): boolean {
  return reader.at('for') && reader.peekSecond().kind === 'name';
}

/** What follows the word `for`: `key, value in collection`. */
export function parseForHead(reader: Reader, remedy: string): ForHead {
  const first = reader.expectName(remedy).text;
  const second = reader.accept(',') ? reader.expectName(remedy).text : undefined;
  reader.expect('in', remedy);
  const names = second ? { keyName: first, valueName: second } : { valueName: first };
  return { ...names, collection: reader.ternary() };
}

export function parseFor(reader: Reader, opener: Token): Expression {
  const isMap = opener.text === '{';
  const remedy = isMap ? MAP_FORM : LIST_FORM;
  return reader.nested((): Expression => {
    reader.next();
    const head = parseForHead(reader, remedy);
    reader.expect(':', remedy);
    const key = isMap ? reader.expression() : undefined;
    if (isMap) reader.expect('=>', remedy);

    const body = parseValue(reader);
    const grouped = isMap && !body.condition && reader.accept('...');
    if (grouped && reader.accept('if')) body.condition = reader.expression();
    reader.expect(isMap ? '}' : ']', remedy);
    const yields = grouped ? 'grouped map' : isMap ? 'map' : 'list';
    const range = reader.rangeFrom(opener.start);
    return { kind: 'for', yields, ...head, key, ...body, range };
  }, false);
}

/** An `if` after the value filters the loop, unless an `else` makes it Python's conditional. */
function parseValue(reader: Reader): { value: Expression; condition?: Expression } {
  const value = reader.ternary();
  if (!reader.accept('if')) return { value };
  const condition = reader.ternary();
  if (!reader.accept('else')) return { value, condition };
  const rest = reader.nested(() => parseValue(reader));
  return {
    value: { kind: 'conditional', truthy: true, condition, whenTrue: value, whenFalse: rest.value },
    condition: rest.condition,
  };
}
