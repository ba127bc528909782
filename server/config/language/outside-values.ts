import type { Budget } from '../../../shared/hcl/budget.ts';
import {
  attempt,
  fail,
  failWithSafeWords,
  suggest,
  type Diagnostic,
  type SourceFile,
  type SourceRange,
} from '../../../shared/hcl/diagnostic.ts';
import { evaluate } from '../../../shared/hcl/evaluate.ts';
import { parseExpression, parseFile } from '../../../shared/hcl/parse.ts';
import type { Library, Scope } from '../../../shared/hcl/scope.ts';
import { layersByKey } from '../../../shared/hcl/shapes/collections.ts';
import { checkOnce, type Context, type Layers } from '../../../shared/hcl/shapes/shape.ts';
import type { Value } from '../../../shared/hcl/values.ts';
import { escapeRegex } from '../../../shared/regex/escape.ts';
import { variableIn, type ProjectFiles } from '../inputs/files.ts';

/** One `--var` or `--var-file`. */
export type Assignment = { name: string; text: string } | { file: string };

/** What a variable has been set to: text, whose reading depends on its type, or a value. */
export type Given =
  { from: string; text: string } | { range: SourceRange | undefined; value(): Value };

/** What the environment, variable files and the command line say of variables. */
export class OutsideValues {
  private readonly given = new Map<string, Given>();
  /** Each name that was set, and where if that was in a file. */
  private readonly mentions: { name: string; layers?: Layers }[] = [];
  private readonly unparsed: SourceFile[] = [];
  private declared: ReadonlySet<string> | undefined;
  /** The scope for evaluating values from outside. They are data, so it resolves no names. */
  private readonly scope: Scope;

  constructor(
    private readonly environment: NodeJS.ProcessEnv,
    functions: Library,
    budget: Budget,
  ) {
    const resolve = (name: string): never =>
      failWithSafeWords(
        `"${name}" needs quotes`,
        'A value from outside the config is plain data, such as "a" or ["a", "b"].',
        { title: 'This needs quotes' },
      );
    this.scope = { functions, resolve, budget };
  }

  /** Takes in assignments, each stronger than the one before. */
  read(assignments: Assignment[], files: ProjectFiles, context: Omit<Context, 'scope'>): void {
    for (const assignment of assignments) {
      if ('name' in assignment) {
        const { name, text } = assignment;
        this.given.set(name, { from: `--var ${name}`, text });
        this.mentions.push({ name });
      } else {
        attempt(context.diagnostics, () =>
          this.readFile(assignment.file, files, { ...context, scope: this.scope }),
        );
      }
    }
  }

  find(name: string): Given | undefined {
    const text = variableIn(this.environment, `J_VAR_${name}`);
    return (
      this.given.get(name) ?? (text === undefined ? undefined : { from: `J_VAR_${name}`, text })
    );
  }

  /** Evaluates text that spells a list or a map. */
  parse(text: string): Value {
    return evaluate(parseExpression({ name: 'the value', text }), this.scope);
  }

  /**
   * Reports the variables that are set but not declared: as an error for the command line, and as a
   * warning for a file.
   */
  check(declared: ReadonlySet<string>): Diagnostic[] {
    this.declared = declared;
    const diagnostics: Diagnostic[] = [];
    for (const { name, layers } of this.mentions) {
      if (layers) attempt(diagnostics, () => checkOnce(name, layers));
      if (declared.has(name)) continue;
      diagnostics.push({
        severity: layers ? 'warning' : 'error',
        title: `There is no variable "${name}"${layers ? '' : ' for --var to set'}`,
        remedy: suggest(name, declared, `Declare it: variable "${name}" { default = … }`),
        range: layers?.[0].key.range,
      });
    }
    return diagnostics;
  }

  /** The values that files give for a variable, or for an undeclared name, which may be it misspelt. */
  placesOf(variable: string): (SourceRange | undefined)[] {
    const parsed = this.mentions
      .filter(({ name }) => name === variable || this.declared?.has(name) === false)
      .flatMap(({ layers = [] }) => layers.map(({ value }) => value.range));
    // In a file with a syntax error, it is the rest of any line that has the name.
    const rest = new RegExp(`(\\b${escapeRegex(variable)}\\b"?[ =:]*).*`, 'g');
    const guessed = this.unparsed.flatMap((file) =>
      [...file.text.matchAll(rest)].map(({ 0: text, 1: name = '', index }) => ({
        file,
        start: index + name.length,
        end: index + text.length,
      })),
    );
    return [...parsed, ...guessed];
  }

  private readFile(name: string, files: ProjectFiles, context: Context): void {
    const file = files.read(name);
    const parsed = parseFile(file, { isData: true });
    if ('diagnostics' in parsed) {
      this.unparsed.push(file);
      return void context.diagnostics.push(...parsed.diagnostics);
    }
    for (const [variable, layers] of layersByKey([parsed.body], context)) {
      attempt(context.diagnostics, () => {
        const [{ key, value, labels }] = layers;
        if (labels)
          fail(
            'A variable file has no blocks',
            'Write a line for each variable: name = "value"',
            key.range,
          );
        this.given.set(variable, { range: value.range, value: () => evaluate(value, this.scope) });
        this.mentions.push({ name: variable, layers });
      });
    }
  }
}
