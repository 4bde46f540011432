export type Row = readonly (string | number)[];

/** With the columns padded as Prettier pads them, so that it can go into the docs as it is. */
export function table(header: Row, rows: readonly Row[]): string {
  const widths = header.map((_, column) => Math.max(3, ...[header, ...rows].map((row) => `${row[column]}`.length)));
  const line = (row: Row): string => `| ${row.map((cell, column) => `${cell}`.padEnd(widths[column])).join(' | ')} |\n`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('');
}

export function section(title: string, method: string, ...tables: string[]): string {
  return [`## ${title}\n`, `${method}\n`, ...tables].join('\n');
}
