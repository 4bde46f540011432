/**
 * Edges with no place for code, such as those of a computed goto, tie exits and entries together. A value can cross in
 * a register only if every such branch leaves it in the same one. That is possible where the branches just read their
 * operands, and those blocks then form a *junction*. Elsewhere values cross in memory.
 */
import { DisjointSets, ints } from '@spillway/arrays';
import { InstructionFlag, NONE, OperandFlag, type Block, type MachineFunction } from '@spillway/ir';
import { countBits, type MaskArray } from '@spillway/ir/internal';
import type { ControlFlow } from '@spillway/liveness';
import type { Borders } from './borders.js';
import type { Demand } from './demand.js';

/** Opaque to users. */
export interface Junction {
  readonly exits: Block[];
  readonly entries: Block[];
  /** For each bank, the registers that every operand of every branch accepts. */
  readonly registers: MaskArray;
  /** For each bank, how many of those the operands leave for the values that cross. */
  readonly room: Int32Array;
}

/** Narrows the junction to what the block's branch allows. Returns false if that branch does more than read. */
function admitExit(
  fn: MachineFunction,
  demand: Demand,
  junction: Junction,
  block: Block,
  mostOperands: Int32Array,
): boolean {
  const branch = fn.instructionStart[block + 1] - 1;
  if (branch < fn.instructionStart[block] || !(fn.instructionFlags[branch] & InstructionFlag.Terminator)) return false;
  if (demand.constrained[branch] || fn.instructionFlags[branch] & InstructionFlag.ManyMemoryOperands) return false;
  const operands = ints(mostOperands.length);
  for (let operand = fn.operandStart[branch]; operand < fn.operandStart[branch + 1]; operand++) {
    if (fn.operandFlags[operand] & OperandFlag.Def) return false;
    const bank = demand.operandBank[operand];
    junction.registers[bank] &= demand.operandMask[operand];
    mostOperands[bank] = Math.max(mostOperands[bank], ++operands[bank]);
  }
  return true;
}

export function findJunctions(
  fn: MachineFunction,
  flow: ControlFlow,
  { noPlace }: Borders,
  demand: Demand,
): Junction[] {
  if (!noPlace.includes(1)) return [];
  // Block `b` has its exit at `2b` and its entry at `2b + 1`.
  const sets = new DisjointSets(2 * fn.blockCount);
  const ends = new Set<number>();
  for (const block of flow.tree.preorder) {
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      if (!noPlace[edge]) continue;
      sets.join(2 * block, 2 * fn.edgeTarget[edge] + 1);
      ends.add(2 * block).add(2 * fn.edgeTarget[edge] + 1);
    }
  }
  const junctions = new Map<number, Junction>();
  for (const end of ends) {
    const junction = junctions.get(sets.find(end)) ?? {
      exits: [],
      entries: [],
      registers: demand.masks.copy(demand.usable),
      room: ints(demand.usable.length),
    };
    junctions.set(sets.find(end), junction);
    (end & 1 ? junction.entries : junction.exits).push(end >> 1);
  }
  return [...junctions.values()].filter((junction) => {
    const mostOperands = ints(junction.room.length);
    if (!junction.exits.every((block) => admitExit(fn, demand, junction, block, mostOperands))) return false;
    for (let bank = 0; bank < mostOperands.length; bank++) {
      // Pinning values of mixed widths could leave no whole place for the others, so they cross in memory.
      const isMixed = demand.widest[bank] > 1;
      if (isMixed) junction.registers[bank] = demand.usable[bank];
      junction.room[bank] =
        isMixed || demand.bankBase[bank] === NONE ? 0 : countBits(junction.registers[bank]) - mostOperands[bank];
    }
    return junction.room.every((room) => room >= 0);
  });
}
