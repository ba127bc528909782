import type { Row } from '../../../shared/view/rows/rows.ts';

/** In characters. A longer value is cut, and whole in its tooltip. */
const MAX_WIDTH = 28;

/** The room that a column's head needs for the button that removes it. */
const BUTTON_WIDTH = 2;

/** Sizes columns by their values. They only ever grow, so that rows do not shift to and fro as they scroll. */
export class ColumnWidths {
  private readonly widest = new Map<string, number>();

  /** CSS that sets `--column-0` and so on. */
  styleFor(fields: string[], rows: Row[]): string {
    const variables = fields.map((field, index) => {
      const lengths = rows.map((row) => (row.kind === 'line' && row.cells[index]?.length) || 0);
      const width = Math.max(this.widest.get(field) ?? field.length + BUTTON_WIDTH, ...lengths);
      this.widest.set(field, width);
      return `--column-${index}: ${Math.min(MAX_WIDTH, width) + 0.1}ch`;
    });
    return variables.join(';');
  }
}
