/**
 * Edges with no place for code, such as those of a computed goto, tie exits and entries into *bundles*. A value can
 * cross a bundle in a register only if every branch of the bundle leaves it in the same one. That is possible where
 * the branches just read their operands; the bundle is then *open*. Across any other, values travel in memory.
 */
import { InstructionFlag, NONE, OperandFlag, type Block, type Edge, type MachineFunction } from '@spillway/ir';
import { countBits, DisjointSets, ints } from '@spillway/ir/internal';
import { incomingCount, type ControlFlow } from './control-flow.js';
import type { Demand } from './demand.js';

export interface Bundle {
  readonly exits: Block[];
  readonly entries: Block[];
  /** For each bank, the registers that every operand of every branch accepts. */
  readonly registers: Int32Array;
  /** For each bank, how many of those the operands leave for the values that cross. */
  readonly room: Int32Array;
}

export function hasNoPlace(fn: MachineFunction, { tree }: ControlFlow, edge: Edge): boolean {
  return fn.edgeUnsplittable[edge] === 1 && incomingCount(tree, fn.edgeTarget[edge]) > 1;
}

/** Narrows the bundle to what the block's branch allows. Returns false if that branch does more than read. */
function admitExit(
  fn: MachineFunction,
  demand: Demand,
  bundle: Bundle,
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
    bundle.registers[bank] &= demand.operandMask[operand];
    mostOperands[bank] = Math.max(mostOperands[bank], ++operands[bank]);
  }
  return true;
}

export function findOpenBundles(fn: MachineFunction, flow: ControlFlow, demand: Demand): Bundle[] {
  if (!fn.edgeUnsplittable.includes(1)) return [];
  // Block `b` has its exit at `2b` and its entry at `2b + 1`.
  const sets = new DisjointSets(2 * fn.blockCount);
  const ends = new Set<number>();
  for (const block of flow.tree.preorder) {
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      if (!hasNoPlace(fn, flow, edge)) continue;
      sets.join(2 * block, 2 * fn.edgeTarget[edge] + 1);
      ends.add(2 * block).add(2 * fn.edgeTarget[edge] + 1);
    }
  }
  const bundles = new Map<number, Bundle>();
  for (const end of ends) {
    const bundle = bundles.get(sets.find(end)) ?? {
      exits: [],
      entries: [],
      registers: demand.usable.slice(),
      room: ints(demand.usable.length),
    };
    bundles.set(sets.find(end), bundle);
    (end & 1 ? bundle.entries : bundle.exits).push(end >> 1);
  }
  return [...bundles.values()].filter((bundle) => {
    const mostOperands = ints(bundle.room.length);
    if (!bundle.exits.every((block) => admitExit(fn, demand, bundle, block, mostOperands))) return false;
    for (let bank = 0; bank < mostOperands.length; bank++) {
      bundle.room[bank] = demand.bankBase[bank] === NONE ? 0 : countBits(bundle.registers[bank]) - mostOperands[bank];
    }
    return bundle.room.every((room) => room >= 0);
  });
}
