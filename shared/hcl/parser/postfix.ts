import { SPLAT_ELEMENT, type Expression } from '../ast.ts';
import { parseArguments, parsePrimary } from './primary.ts';
import type { Reader } from './reader.ts';

const ELEMENT: Expression = { kind: 'name', name: SPLAT_ELEMENT };

/** A value and what follows it: `.name`, `.0`, `.method()`, `[index]`, `[from:to]` and splats. */
export function parsePostfix(reader: Reader, start: number): Expression {
  return parseSteps(reader, parsePrimary(reader), start, true);
}

function parseSteps(
  reader: Reader,
  root: Expression,
  start: number,
  brackets: boolean,
): Expression {
  let target = root;
  for (;;) {
    let step: Expression;
    if (reader.accept('.')) step = parseDotted(reader, target, start);
    else if (brackets && reader.continuesWith('[')) step = parseBracketed(reader, target, start);
    else return target;
    step.range = reader.rangeFrom(start);
    target = step;
  }
}

function parseDotted(reader: Reader, target: Expression, start: number): Expression {
  if (reader.accept('*')) {
    // As in Terraform, an index after the old `.*` applies to the resulting list.
    const each = reader.nested(() => parseSteps(reader, ELEMENT, start, false));
    return { kind: 'splat', target, each };
  }
  if (reader.peek().kind === 'number') {
    const index: Expression = { kind: 'literal', value: Number(reader.next().text) };
    return { kind: 'index', target, index };
  }
  const { text: name } = reader.expectName('A dot is followed by the name of an attribute.');
  if (!reader.continuesWith('(')) return { kind: 'attribute', target, name };
  const args = [{ value: target }, ...parseArguments(reader)];
  return { kind: 'call', style: 'method', name, args };
}

function parseBracketed(reader: Reader, target: Expression, start: number): Expression {
  reader.next();
  if (reader.accept('*')) {
    reader.expect(']', 'A splat is written [*].');
    const each = reader.nested(() => parseSteps(reader, ELEMENT, start, true));
    return { kind: 'splat', target, each };
  }
  return reader.nested((): Expression => {
    const bound = (): Expression | undefined =>
      reader.at(':') || reader.at(']') ? undefined : reader.expression();
    const from = reader.at(':') ? undefined : reader.expression();
    if (from && reader.accept(']')) return { kind: 'index', target, index: from };
    if (!reader.accept(':')) reader.unexpected('"]"', 'Close the index with ].');
    const to = bound();
    const step = reader.accept(':') ? bound() : undefined;
    reader.expect(']', 'Close the slice with ].');
    return { kind: 'slice', target, from, to, step };
  }, false);
}
