/** Rows as aligned text. The columns in `numeric` are set flush right. */
export function formatColumns(rows: readonly (readonly string[])[], numeric: readonly number[] = []): string {
  const widths = rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    numeric.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

/** A user's name without the characters that a terminal would obey. */
export function printable(name: string): string {
  return name.replace(/\p{Cc}/gu, '?');
}
