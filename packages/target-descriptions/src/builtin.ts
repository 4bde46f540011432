import { table as aarch64 } from './generated/aarch64.js';
import { table as cortexM0 } from './generated/cortex-m0.js';
import { table as cortexM4 } from './generated/cortex-m4.js';
import { table as i386 } from './generated/i386.js';
import { table as i386Avx512 } from './generated/i386-avx512.js';
import { table as rv32e } from './generated/rv32e.js';
import { table as rv32i } from './generated/rv32i.js';
import { table as rv64 } from './generated/rv64.js';
import { table as x86_64 } from './generated/x86-64.js';
import { table as x86_64Apx } from './generated/x86-64-apx.js';
import { table as x86_64Avx512 } from './generated/x86-64-avx512.js';
import type { TargetTable } from './table.js';

/** Of those that serve the same modules, the one with the fewest registers comes first. */
export const builtinTargets: readonly TargetTable[] = [
  rv32e,
  rv32i,
  i386,
  x86_64,
  rv64,
  aarch64,
  cortexM0,
  cortexM4,
  i386Avx512,
  x86_64Avx512,
  x86_64Apx,
];

/** The built-in target of that name, in any letter case. */
export function findTarget(name: string): TargetTable | undefined {
  const wanted = name.toLowerCase();
  return builtinTargets.find((target) => target.name === wanted);
}
