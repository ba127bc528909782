import { SPLAT_ELEMENT, type Argument, type Expression, type ExpressionOf } from './ast.ts';
import { toExpression } from './walk.ts';

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Keeps text from being read as an interpolation or a directive. */
function escapeOpeners(text: string): string {
  return text.replace(/[$%](?=\{)/g, '$&$&');
}

function escapeForQuotes(text: string): string {
  return text.replace(/["\\\x00-\x1f\x7f]/g, (character) => {
    if (character === '"' || character === '\\') return `\\${character}`;
    return ESCAPES[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
  });
}

export function printString(text: string): string {
  return `"${escapeOpeners(escapeForQuotes(text))}"`;
}

/** Single quotes where they do, as Jaffle's templates have them within a quoted string. */
function printInnerString(text: string): string {
  return /['\x00-\x1f\x7f]/.test(text) ? printString(text) : `'${text.replaceAll('\\', '\\\\')}'`;
}

export function printKey(key: string): string {
  return /^[A-Za-z_][\w-]*$/.test(key) && key !== 'for' ? key : printString(key);
}

/** An expression as a template's text, which is how the JSON form of a config holds it. */
export function printTemplate(node: Expression, escape = (text: string) => text): string {
  if (node.kind === 'computed') return printTemplate(toExpression(node.value), escape);
  if (node.kind === 'literal' && typeof node.value === 'string') {
    return escapeOpeners(escape(node.value));
  }
  if (node.kind === 'group') return escape(`\\g<${node.index}>`);
  if (node.kind === 'template') {
    // Only text that was written as text is printed as text: in a rule, backslashes mean more there.
    const parts = node.parts.map((part, index) => {
      const followsText = part.kind === 'literal' && node.parts[index - 1]?.kind === 'literal';
      return followsText || part.kind === 'template'
        ? `\${${printExpression(part)}}`
        : printTemplate(part, escape);
    });
    // A `$` or `%` just before an opener would turn it into an escape.
    return parts
      .map((part, index) => (index < parts.length - 1 ? part.replace(/[$%]+$/, "${'$&'}") : part))
      .join('');
  }
  if (node.kind === 'for' && node.yields === 'text') {
    return `%{ ${printForHead(node)} }${printTemplate(node.value, escape)}%{ endfor }`;
  }
  if (node.kind === 'call' && node.style === 'filter') {
    return `\${${printArguments(node.args)} | ${node.name}}`;
  }
  return `\${${printExpression(node)}}`;
}

/** Any expression as a quoted string. */
export function printQuoted(node: Expression): string {
  return `"${printTemplate(node, escapeForQuotes)}"`;
}

/** HCL source for an expression, on one line. */
export function printExpression(node: Expression): string {
  switch (node.kind) {
    case 'literal':
      return typeof node.value === 'string' ? printInnerString(node.value) : String(node.value);
    case 'computed':
      return printExpression(toExpression(node.value));
    case 'template':
    case 'group':
      return printQuoted(node);
    case 'name':
      return node.name === SPLAT_ELEMENT ? '' : node.name;
    case 'list':
      return `[${node.items.map(printExpression).join(', ')}]`;
    case 'map': {
      const entries = node.entries.map(({ key, value }) => {
        const name =
          key.kind === 'literal' ? printKey(String(key.value)) : `(${printExpression(key)})`;
        return `${name} = ${printExpression(value)}`;
      });
      return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}';
    }
    case 'attribute':
      return `${operand(node.target)}.${node.name}`;
    case 'index':
      return `${operand(node.target)}[${printExpression(node.index)}]`;
    case 'slice': {
      const bounds = node.step ? [node.from, node.to, node.step] : [node.from, node.to];
      return `${operand(node.target)}[${bounds.map((bound) => (bound ? operand(bound) : '')).join(':')}]`;
    }
    case 'splat':
      return `${operand(node.target)}[*]${printExpression(node.each)}`;
    case 'call': {
      const [first, ...rest] = node.args;
      if (node.style === 'filter') return printQuoted(node);
      if (node.style === 'function' || !first) return `${node.name}(${printArguments(node.args)})`;
      return `${operand(first.value)}.${node.name}(${printArguments(rest)})`;
    }
    case 'unary':
      return `${node.operator === 'not' ? 'not ' : node.operator}${operand(node.operand)}`;
    case 'binary':
      return `${operand(node.left)} ${node.operator} ${operand(node.right)}`;
    case 'conditional': {
      const [condition, a, b] = [node.condition, node.whenTrue, node.whenFalse].map(operand);
      return node.truthy ? `${a} if ${condition} else ${b}` : `${condition} ? ${a} : ${b}`;
    }
    case 'for':
      return node.yields === 'text' ? printQuoted(node) : printFor(node);
  }
}

function operand(node: Expression): string {
  const loose = ['unary', 'binary', 'conditional', 'splat'].includes(node.kind);
  return loose ? `(${printExpression(node)})` : printExpression(node);
}

function printArguments(args: Argument[]): string {
  return args
    .map(({ keyword, value, expand }) => {
      const printed = printExpression(value) + (expand ? '...' : '');
      return keyword ? `${keyword}=${printed}` : printed;
    })
    .join(', ');
}

function printForHead({ keyName, valueName, collection }: ExpressionOf<'for'>): string {
  return `for ${keyName ? `${keyName}, ` : ''}${valueName} in ${operand(collection)}`;
}

function printFor(node: ExpressionOf<'for'>): string {
  const key = node.key ? `${operand(node.key)} => ` : '';
  const value = operand(node.value) + (node.yields === 'grouped map' ? '...' : '');
  const condition = node.condition ? ` if ${operand(node.condition)}` : '';
  const inside = `${printForHead(node)} : ${key}${value}${condition}`;
  return node.key ? `{${inside}}` : `[${inside}]`;
}
