import type { Header } from './header.js';

/** The `jumpTable:` section, cut before each table. The first piece holds no table. */
export function splitJumpTables(header: Header): string[] {
  return header.text('jumpTable').split(/(?<=\bid:)/);
}

export function readJumpTables(header: Header): Map<number, number[]> {
  const targetsOf = (table: string): number[] => Array.from(table.matchAll(/%bb\.(\d+)/g), ([, at]) => Number(at));
  const [, ...tables] = splitJumpTables(header);
  return new Map(tables.map((table) => [parseInt(table), targetsOf(table)]));
}
