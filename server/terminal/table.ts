export type Column<Row> = [title: string, cell: (row: Row) => string | number | null];

/** Aligned columns under their titles. A cell with nothing to say has a dash. */
export function formatTable<Row>(columns: Column<Row>[], rows: Row[]): string {
  const padded = columns.map(([title, cell]) => {
    const cells = [title, ...rows.map((row) => String(cell(row) ?? '-'))];
    const width = Math.max(...cells.map(({ length }) => length));
    return cells.map((text) => text.padEnd(width));
  });
  const line = (index: number): string =>
    padded
      .map((cells) => cells[index])
      .join('  ')
      .trimEnd();
  return Array.from({ length: rows.length + 1 }, (_, index) => line(index)).join('\n');
}
