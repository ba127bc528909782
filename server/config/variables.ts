import type { Expression } from '../../shared/hcl/ast.ts';
import {
  DiagnosticError,
  fail,
  located,
  suggest,
  type SourceRange,
} from '../../shared/hcl/diagnostic.ts';
import { evaluate } from '../../shared/hcl/evaluate.ts';
import { createLibrary } from '../../shared/hcl/functions/library.ts';
import { parseExpression } from '../../shared/hcl/parse.ts';
import type { Scope } from '../../shared/hcl/scope.ts';
import {
  toBoolean,
  toInteger,
  toList,
  toMap,
  toNumber,
  toText,
  type Value,
} from '../../shared/hcl/values.ts';
import type { LazyValues } from './lazy-values.ts';
import { masked } from './secrets.ts';
import { block } from '../../shared/hcl/shapes/block.ts';
import { labelled } from '../../shared/hcl/shapes/collections.ts';
import { boolean, text } from '../../shared/hcl/shapes/scalars.ts';
import { deferred, type Shape } from '../../shared/hcl/shapes/shape.ts';

type Convert = (value: Value) => Value;

const TYPES = new Map<string, Convert>([
  ['str', toText],
  ['string', toText],
  ['bool', toBoolean],
  ['int', toInteger],
  ['float', toNumber],
  ['number', toNumber],
  ['list', toList],
  ['dict', toMap],
  ['map', toMap],
]);

const type: Shape<Convert> = {
  decode(layers, context) {
    const written = deferred.decode(layers, context);
    const name = written?.kind === 'name' ? written.name : (text.decode(layers, context) ?? '');
    return (
      TYPES.get(name) ??
      fail(`There is no type "${name}"`, suggest(name, TYPES.keys()), written?.range)
    );
  },
};

interface Declaration {
  default?: Expression;
  type?: Convert;
  sensitive?: boolean;
  range?: SourceRange;
}

const body = block('a variable', {
  default: deferred,
  type,
  description: text,
  sensitive: boolean,
});

export const variableBlocks = labelled<Declaration>('variable', {
  decode: (layers, context) => ({ ...body.decode(layers, context), range: layers[0].key.range }),
});

/** Text from outside is data: it may spell a list or a map, and can refer to nothing. */
const NOTHING_IN_SCOPE: Scope = {
  functions: createLibrary([]),
  resolve: (name) => fail(`"${name}" needs quotes`, 'Write a list like ["a", "b"].'),
};

function typeOf(example: Value | undefined): Convert {
  if (typeof example === 'boolean') return toBoolean;
  if (typeof example === 'number') return toNumber;
  if (Array.isArray(example)) return toList;
  return example instanceof Map ? toMap : toText;
}

/** A config's variables, and what the outside has set them to. */
export class Variables {
  declarations: ReadonlyMap<string, Declaration> = new Map();
  constructor(
    private readonly scope: () => Scope,
    private readonly values: LazyValues,
    private readonly environment: NodeJS.ProcessEnv,
    /** From the command line, which is stronger than the environment. */
    private readonly assignments: ReadonlyMap<string, string>,
    /** What to give for each secret, if they are not to be known. */
    private readonly mask?: string,
  ) {}

  get(name: string): Value {
    const declaration = this.declarations.get(name) ?? this.failUndeclared(name);
    const value = this.values.get(`var.${name}`, () =>
      located(declaration.range, () => this.compute(name, declaration)),
    );
    return declaration.sensitive && this.mask !== undefined ? masked(value, this.mask) : value;
  }

  private failUndeclared(name: string): never {
    const declare = `Declare it: variable "${name}" { default = … }`;
    fail(`There is no variable "${name}"`, suggest(name, this.declarations.keys(), declare));
  }

  private compute(name: string, { default: written, type }: Declaration): Value {
    const fallback = (): Value | undefined => written && evaluate(written, this.scope());
    const given = this.assignments.get(name) ?? this.environment[`J_VAR_${name}`];
    if (given !== undefined) {
      const from = this.assignments.has(name) ? `--var ${name}` : `J_VAR_${name}`;
      return readOutsideText(given, from, type ?? typeOf(fallback()));
    }
    const value = fallback();
    if (value === undefined) {
      fail(
        `The variable "${name}" has no value`,
        `Give it a default, or set it with --var ${name}=VALUE or J_VAR_${name}=VALUE.`,
      );
    }
    return type && value !== null ? located(written?.range, () => type(value)) : value;
  }
}

function readOutsideText(given: string, from: string, convert: Convert): Value {
  try {
    if (convert !== toList && convert !== toMap) return convert(given);
    return convert(evaluate(parseExpression({ name: from, text: given }), NOTHING_IN_SCOPE));
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    fail(`${from} does not fit this variable. ${error.message}`, error.diagnostic.remedy);
  }
}
