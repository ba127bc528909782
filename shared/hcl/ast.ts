import type { SourceRange } from './diagnostic.ts';
import type { Value } from './values.ts';

export type UnaryOperator = '-' | '!' | 'not';

export type BinaryOperator =
  | 'or'
  | 'and'
  | '||'
  | '&&'
  | '=='
  | '!='
  | 'in'
  | 'not in'
  | '<'
  | '<='
  | '>'
  | '>='
  | '+'
  | '-'
  | '*'
  | '/'
  | '%';

/** `f(x)`, `x.f()` or `x | f`. In the last two, `x` is the first argument. */
export type CallStyle = 'function' | 'method' | 'filter';

export interface Argument {
  value: Expression;
  /** Python's `name=value`. */
  keyword?: string;
  /** Terraform's `list...`. */
  expand?: boolean;
}

/**
 * An attribute of a body or an item of a map; the two are one thing here. A block is an entry too:
 * `process "api" { … }` is read as `process = { api = { … } }`, which is also its JSON form.
 */
export interface Entry {
  key: Expression;
  value: Expression;
  /** How many labels followed the key, if it was written as a block. */
  labels?: number;
}

/** The name that a splat binds to each element. No config can spell it. */
export const SPLAT_ELEMENT = '*';

type Node =
  | { kind: 'literal'; value: null | boolean | number | string }
  | { kind: 'template'; parts: Expression[] }
  | { kind: 'list'; items: Expression[] }
  | { kind: 'map'; entries: Entry[] }
  | { kind: 'name'; name: string }
  | { kind: 'attribute'; target: Expression; name: string }
  | { kind: 'index'; target: Expression; index: Expression }
  | { kind: 'slice'; target: Expression; from?: Expression; to?: Expression; step?: Expression }
  | { kind: 'splat'; target: Expression; each: Expression }
  | { kind: 'call'; style: CallStyle; name: string; args: Argument[] }
  | { kind: 'unary'; operator: UnaryOperator; operand: Expression }
  | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression }
  | {
      kind: 'conditional';
      condition: Expression;
      whenTrue: Expression;
      whenFalse: Expression;
      /** Python's `a if c else b`, whose condition may be of any type. */
      truthy?: boolean;
    }
  | {
      kind: 'for';
      yields: 'list' | 'map' | 'grouped map' | 'text';
      keyName?: string;
      valueName: string;
      collection: Expression;
      key?: Expression;
      value: Expression;
      condition?: Expression;
    }
  /** Part of a computed list or map, where a block's shape expects an expression. */
  | { kind: 'computed'; value: Value }
  /** A regex group in the `to` of a rule. The parser never makes one. */
  | { kind: 'group'; index: number };

/** Without its ranges an expression is plain JSON, which is how a rule reaches a worker. */
export type Expression = Node & { range?: SourceRange };

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;
