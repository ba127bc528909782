import {
  attempt,
  DiagnosticError,
  fail,
  failOnUndefined,
  located,
  suggest,
  unlocated,
  type SourceRange,
} from '../../../shared/hcl/diagnostic.ts';
import { evaluate } from '../../../shared/hcl/evaluate.ts';
import { toJson } from '../../../shared/hcl/json.ts';
import { markIf, convertRealValue, withoutOwnMark } from '../../../shared/hcl/sensitive.ts';
import { childrenOf } from '../../../shared/hcl/shapes/collections.ts';
import { mergedValue } from '../../../shared/hcl/shapes/data.ts';
import { boolean } from '../../../shared/hcl/shapes/scalars.ts';
import {
  checkMergeable,
  strongest,
  type Context,
  type Decoded,
  type Layers,
} from '../../../shared/hcl/shapes/shape.ts';
import { convert, isScalar, typeOf, type Type } from '../../../shared/hcl/types.ts';
import { toBoolean, type Value } from '../../../shared/hcl/values.ts';
import { variableIn } from '../inputs/files.ts';
import { variable } from '../schema/language.ts';
import type { Loading } from './loading.ts';
import type { Given } from './outside-values.ts';

type Declaration = Decoded<typeof variable>;

/** The module that variables belong to. */
interface Owner {
  /** What comes before `var.` in a reference from outside, such as `module.api.`. */
  address: string;
  context: Context;
  declared(): ReadonlyMap<string, Layers>;
  /** What its module block sets. */
  inputs: ReadonlyMap<string, Given>;
  /** Where that block is. */
  calledAt?: SourceRange;
  /** Whether the environment, variable files and the command line can set its variables. */
  seesOutside: boolean;
}

/** One module's variables. */
export class Variables {
  /** The variables that have been computed but not yet validated. */
  private readonly unchecked = new Map<string, { declaration: Declaration; range?: SourceRange }>();

  constructor(
    private readonly loading: Loading,
    private readonly owner: Owner,
  ) {
    loading.secrets.hideInErrors(() => this.placesOfSecrets());
  }

  /** The names of the variables that can be set from outside. */
  get settable(): string[] {
    const { seesOutside, declared, inputs } = this.owner;
    return seesOutside ? [...declared().keys()].filter((name) => !inputs.has(name)) : [];
  }

  get(name: string): Value {
    const declared = this.owner.declared();
    const layers = declared.get(name);
    if (!layers) {
      const declare = `Declare it: variable "${name}" { default = … }`;
      failOnUndefined(`There is no variable "${name}"`, suggest(name, declared.keys(), declare));
    }
    return this.loading.values.get(this.addressOf(name), () =>
      located(layers[0].key.range, () => this.compute(name, layers)),
    );
  }

  /**
   * Checks the values that have been worked out. That is a step of its own, because a condition
   * refers to its variable. Nothing more is computed from one that fails.
   */
  validate(): void {
    const { diagnostics, scope } = this.owner.context;
    const spoilt = new Map<string, DiagnosticError>();
    for (const [name, { declaration, range }] of this.unchecked) {
      for (const { condition, error_message: message } of declaration.validation ?? []) {
        attempt(diagnostics, () => {
          if (
            located(condition.range, () => convertRealValue(evaluate(condition, scope), toBoolean))
          )
            return;
          const error = new DiagnosticError({
            severity: 'error',
            title: `The value of "${name}" is not valid`,
            remedy: String(toJson(evaluate(message, scope))),
            range: range ?? condition.range,
          });
          spoilt.set(name, error);
          throw error;
        });
      }
    }
    this.unchecked.clear();
    for (const [name, error] of spoilt) this.loading.values.spoil(this.addressOf(name), error);
  }

  /** Every value written for a sensitive variable, even one that is unused or has errors. */
  private placesOfSecrets(): (SourceRange | undefined)[] {
    const { declared, context, inputs } = this.owner;
    return [...(attempt([], declared) ?? [])].flatMap(([name, layers]) => {
      const fields = attempt([], () => childrenOf(layers, context));
      const sensitive = fields?.get('sensitive');
      if (!sensitive || attempt([], () => boolean.decode(sensitive, context) ?? false) === false)
        return [];
      // An input that the module does not declare may be this variable, misspelt.
      const given = [...inputs].filter(([key]) => key === name || !declared().has(key));
      return [
        ...(fields?.get('default') ?? []).map(({ value }) => value.range),
        ...given.map(([, input]) => ('range' in input ? input.range : undefined)),
        ...this.loading.outside.placesOf(name),
      ];
    });
  }

  private addressOf(name: string): string {
    return `${this.owner.address}var.${name}`;
  }

  private compute(name: string, layers: Layers): Value {
    const { context, inputs, seesOutside } = this.owner;
    const { secrets, outside } = this.loading;
    checkMergeable(name, layers);
    const reported = context.diagnostics.length;
    const declaration = variable.decode(layers, context) ?? {};
    const fault = context.diagnostics.slice(reported).find(({ severity }) => severity === 'error');
    const {
      default: written,
      type = { kind: 'any' },
      sensitive = false,
      nullable = true,
    } = declaration;
    const given = inputs.get(name) ?? (seesOutside ? outside.find(name) : undefined);
    const givenAt = given && 'range' in given ? given.range : undefined;
    const defaultAt = written && strongest(written).value.range;

    const fallback = (): Value | undefined => written && mergedValue(written, context.scope);
    let value: Value | undefined;
    if (given && 'text' in given) {
      value = this.readText(given, declaration.type ?? typeOf(fallback() ?? null), name, sensitive);
    } else {
      value = given?.value();
    }
    const isUnset = value === undefined || (withoutOwnMark(value) === null && !nullable);
    if (isUnset) value = fallback();
    const range = isUnset ? defaultAt : givenAt;
    // A missing value may only follow from a fault in the declaration, such as a misspelt
    // "default", so that fault is thrown instead.
    if (value === undefined && fault) throw new DiagnosticError(fault);
    if (value === undefined || (withoutOwnMark(value) === null && !nullable))
      this.failWithoutValue(name, given !== undefined || value === null, range ?? givenAt);

    const marked = markIf(sensitive, value);
    const converted = located(range, () => convert(marked, type, `var.${name}`));
    if (sensitive) secrets.add(converted);
    this.unchecked.set(name, { declaration, range: isUnset ? undefined : givenAt });
    return converted;
  }

  private readText(
    { from, text }: { from: string; text: string },
    type: Type,
    name: string,
    sensitive: boolean,
  ): Value {
    try {
      const value = isScalar(type) ? text : this.parseText(text, sensitive);
      return convert(markIf(sensitive, value), type, `var.${name}`);
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      fail(`${from} does not fit this variable. ${error.message}`, error.diagnostic.remedy);
    }
  }

  private parseText(text: string, sensitive: boolean): Value {
    try {
      return unlocated(() => this.loading.outside.parse(text));
    } catch (error) {
      if (!sensitive || !(error instanceof DiagnosticError) || error.diagnostic.isFatal)
        throw error;
      fail('It is not valid HCL or JSON', 'Write it like ["a", "b"] or { key = "value" }.');
    }
  }

  private failWithoutValue(name: string, isNull: boolean, range: SourceRange | undefined): never {
    const { address, seesOutside } = this.owner;
    const fromTerraform = variableIn(this.loading.environment, `TF_VAR_${name}`) !== undefined;
    const ways = [
      ...(address ? [`in the block of ${address.slice(0, -1)}, as ${name} = …`] : []),
      ...(seesOutside
        ? [
            `with --var ${name}=VALUE or J_VAR_${name}=VALUE, or in a file for --var-file, or in a *.auto.vars.hcl`,
          ]
        : []),
    ];
    fail(
      `The variable "${name}" ${isNull ? 'cannot be null' : 'has no value'}`,
      `Give it a default, or set it ${ways.join(', or ')}.${fromTerraform ? ` TF_VAR_${name} is not read.` : ''}`,
      range ?? this.owner.calledAt,
    );
  }
}
