import type { RegexNode } from './syntax.ts';

type Captured = readonly (string | undefined)[];

/** Notes in `starts` where the groups in a node begin, given that it matched `start` to `end`. */
type Locate = (captured: Captured, start: number, end: number, starts: number[]) => void;

export interface GroupLocator {
  /** A pattern that matches the same text, with every stretch of it in a group. */
  source: string;
  /** Each original group's offset within a match of `source` that is `length` long. */
  starts(captured: Captured, length: number): (number | undefined)[];
}

/**
 * re2-wasm gives a group's text but not its position, which colours need when the same text occurs
 * twice. If all that comes before a group is captured too, its position is the sum of the lengths.
 */
export function groupLocatorFor(root: RegexNode): GroupLocator {
  let count = 0;

  /** Puts `node` in a new group. Groups are numbered as they open, so before what is inside. */
  function measured(node: RegexNode): { source: string; locate: Locate; slot: number } {
    const slot = count++;
    const { source, locate } = rewrite(node);
    return { source: `(${source})`, locate, slot };
  }

  function rewrite(node: RegexNode): { source: string; locate: Locate } {
    if (node.kind === 'atom' || !hasCapture(node)) {
      return { source: plainSource(node), locate: () => undefined };
    }
    switch (node.kind) {
      case 'capture': {
        const body = rewrite(node.body);
        return {
          source: body.source,
          locate(captured, start, end, starts) {
            starts[node.index] = start;
            body.locate(captured, start, end, starts);
          },
        };
      }
      case 'repeat': {
        const body = measured(node.body);
        return {
          source: body.source + node.operator,
          locate(captured, _start, end, starts) {
            const lastRound = captured[body.slot];
            if (lastRound !== undefined) body.locate(captured, end - lastRound.length, end, starts);
          },
        };
      }
      case 'choice': {
        const options = node.options.map(rewrite);
        return {
          source: `(?:${options.map(({ source }) => source).join('|')})`,
          locate: (...args) => options.forEach((option) => option.locate(...args)),
        };
      }
      case 'sequence': {
        const items = node.items.map(measured);
        return {
          source: items.map(({ source }) => source).join(''),
          locate(captured, start, _end, starts) {
            let position = start;
            for (const { slot, locate } of items) {
              const length = captured[slot]?.length ?? 0;
              locate(captured, position, position + length, starts);
              position += length;
            }
          },
        };
      }
    }
  }

  const { source, locate } = rewrite(root);
  return {
    source,
    starts(captured, length) {
      const starts: number[] = [];
      locate(captured, 0, length, starts);
      return starts;
    },
  };
}

function hasCapture(node: RegexNode): boolean {
  if (node.kind === 'sequence') return node.items.some(hasCapture);
  if (node.kind === 'choice') return node.options.some(hasCapture);
  return node.kind === 'repeat' ? hasCapture(node.body) : node.kind === 'capture';
}

/** The same pattern with no groups. */
export function plainSource(node: RegexNode): string {
  if (node.kind === 'atom') return node.source;
  if (node.kind === 'sequence') return node.items.map(plainSource).join('');
  if (node.kind === 'choice') return `(?:${node.options.map(plainSource).join('|')})`;
  return `(?:${plainSource(node.body)})${node.kind === 'repeat' ? node.operator : ''}`;
}
