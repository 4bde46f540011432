import { table as i386 } from './generated/i386.js';
import { table as rv32e } from './generated/rv32e.js';
import { table as rv32i } from './generated/rv32i.js';
import { table as x86_64 } from './generated/x86-64.js';
import type { TargetTable } from './table.js';

export const builtinTargets: readonly TargetTable[] = [rv32e, rv32i, i386, x86_64];

/** The built-in target of that name, in any letter case. */
export function findTarget(name: string): TargetTable | undefined {
  const wanted = name.toLowerCase();
  return builtinTargets.find((target) => target.name === wanted);
}
