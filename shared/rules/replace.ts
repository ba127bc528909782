import type { Expression } from '../hcl/ast.ts';
import { chooseBranch, evaluate } from '../hcl/evaluate.ts';
import type { Scope } from '../hcl/scope.ts';
import { checkTextLength, toText } from '../hcl/values.ts';
import { colorsOf, overlay, type Style } from '../log/style.ts';
import { readFragments, StyledText } from '../log/styled-text.ts';
import type { Match, Pattern } from '../regex/pattern.ts';

/** Builds a line anew, with each match replaced by a template. */
export class Rewriter {
  private readonly result = new StyledText();
  /** The colours that the rule has set and not yet reset. They lie over the line's own. */
  private pen: Style = '';

  constructor(
    private readonly line: StyledText,
    private readonly pattern: Pattern,
    private readonly scope: Scope,
  ) {}

  replace(matches: Match[], template: Expression): StyledText {
    let position = 0;
    for (const match of matches) {
      this.copy(position, match.start);
      this.write(template, match);
      checkTextLength(this.result.text.length);
      position = match.end;
    }
    this.copy(position, this.line.text.length);
    return this.result;
  }

  private copy(start: number, end: number): void {
    for (const { text, style } of this.line.fragments(start, end)) {
      this.result.append(text, overlay(style, this.pen));
    }
  }

  private write(node: Expression, match: Match): void {
    if (node.kind === 'template') {
      for (const part of node.parts) this.write(part, match);
      return;
    }
    // A spread would give each scope a shape of its own, which costs more than the rule's own work.
    const scope = Object.assign({}, this.scope, { groups: match.groups });
    if (node.kind === 'conditional') {
      this.write(chooseBranch(node, evaluate(node.condition, scope)), match);
      return;
    }

    const text = toText(evaluate(node, scope));
    const fragments = this.line.fragments(match.start, match.end);
    const [first, second] = fragments;
    if (node.kind === 'group' && second) {
      const start = this.pattern.groupStart(this.line.text, match, node.index);
      this.copy(start, start + text.length);
      return;
    }
    // What replaces text of one colour takes that colour, and within a link it is part of the link.
    const colors = colorsOf(first?.style ?? '');
    const shared = fragments.every(({ style }) => colorsOf(style) === colors) ? colors : '';
    const inherited = second ? shared : (first?.style ?? '');
    this.pen = readFragments(text.toWellFormed(), this.pen, (fragment) =>
      this.result.append(fragment.text, overlay(inherited, fragment.style)),
    );
  }
}
