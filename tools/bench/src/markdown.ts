export type Row = readonly (string | number)[];

export function table(header: Row, rows: readonly Row[]): string {
  return [header, header.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |\n`).join('');
}

export function section(title: string, method: string, ...tables: string[]): string {
  return [`## ${title}\n`, `${method}\n`, ...tables].join('\n');
}
