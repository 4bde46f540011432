import { bytes, copyOfInts } from '@spillway/arrays';
import { InstructionFlag, NONE, OperandFlag, type Instruction, type MachineFunction, type Operand } from '@spillway/ir';
import { withColumns } from '@spillway/ir/internal';
import type { ControlFlow } from '@spillway/liveness';
import { GapEnd, type LiveRanges, type PlacedFunction, type Residency } from '@spillway/spill-model';
import { findGroups, type Group } from './groups.js';
import { withOwnUses } from './own-uses.js';

/** The function to colour, with what spilling decided. Commuted uses have changed places in `fn` and `ranges`. */
export interface PreparedFunction extends PlacedFunction {
  /** 1 for each operand whose value is in a register after the instruction. */
  readonly staysAfter: Uint8Array;
  readonly groups: ReadonlyMap<Instruction, readonly Group[]> | undefined;
  /** Pairs of operands that changed places. */
  readonly commuted: readonly { instruction: Instruction; tied: Operand; other: Operand }[];
}

export function arrivesInRegister({ gapBefore, gapEnd }: LiveRanges, { kept }: Residency, use: Operand): boolean {
  const gap = gapBefore[use];
  return kept[gap] === 1 && (gapEnd[gap] !== GapEnd.MemoryUse || kept[gap - 1] === 1);
}

/**
 * A tied use is overwritten. If the other commutable use dies in its register anyway, tying that one saves a copy of
 * a value that lives on, lets a value that is in memory be read from there, or keeps a variable in its register.
 */
function findCommutes(
  fn: MachineFunction,
  ranges: LiveRanges,
  residency: Residency,
  flow: ControlFlow,
  staysAfter: Uint8Array,
): PreparedFunction['commuted'] {
  const { operandFlags, operandValue, operandTie } = fn;
  const { demand } = ranges;
  const commuted = [];
  for (const block of flow.tree.preorder) {
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      let tied = NONE;
      let other = NONE;
      for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
        if (!(operandFlags[operand] & OperandFlag.Commutable) || operandValue[operand] === NONE) continue;
        if (operandTie[operand] === NONE) other = operand;
        else tied = operand;
      }
      if (tied === NONE || other === NONE || demand.constrained[instruction]) continue;
      if (fn.instructionFlags[instruction] & InstructionFlag.ManyMemoryOperands) continue;
      if (
        demand.operandMask[tied] !== demand.operandMask[other] ||
        demand.operandBank[tied] !== demand.operandBank[other]
      )
        continue;
      if (staysAfter[other] || !arrivesInRegister(ranges, residency, other)) continue;
      const folds =
        operandFlags[other] & OperandFlag.Memory &&
        !arrivesInRegister(ranges, residency, tied) &&
        staysAfter[operandTie[tied]];
      const web = residency.web[operandValue[operandTie[tied]]];
      const continues = residency.web[operandValue[other]] === web && residency.web[operandValue[tied]] !== web;
      if (staysAfter[tied] || folds || continues) commuted.push({ instruction, tied, other });
    }
  }
  return commuted;
}

export function exchange(column: Int32Array | Uint8Array, pairs: PreparedFunction['commuted']): void {
  for (const { tied, other } of pairs) {
    const held = column[tied];
    column[tied] = column[other];
    column[other] = held;
  }
}

export function prepareFunction({ fn, target, flow, ranges, residency }: PlacedFunction): PreparedFunction {
  const staysAfter = bytes(fn.operandValue.length);
  let flags = 0;
  for (let operand = 0; operand < staysAfter.length; operand++) {
    if (ranges.gapAfter[operand] !== NONE) staysAfter[operand] = residency.kept[ranges.gapAfter[operand]];
    flags |= fn.operandFlags[operand];
  }
  const commuted = flags & OperandFlag.Commutable ? findCommutes(fn, ranges, residency, flow, staysAfter) : [];
  const groups = findGroups(fn, ranges);
  if (commuted.length === 0) return { fn, target, flow, ranges, residency, staysAfter, groups, commuted };
  const operandValue = copyOfInts(fn.operandValue);
  const own = withOwnUses(ranges);
  for (const column of [operandValue, own.gapBefore, own.gapAfter, staysAfter]) exchange(column, commuted);
  return { fn: withColumns(fn, { operandValue }), target, flow, ranges: own, residency, staysAfter, groups, commuted };
}

/** The operand that must share a register with this one. A copy acts as a definition tied to its use. */
export function partnerOf(fn: MachineFunction, instruction: Instruction, operand: Operand): Operand {
  if (fn.instructionFlags[instruction] & InstructionFlag.Copy) return 2 * fn.operandStart[instruction] + 1 - operand;
  return fn.operandTie[operand];
}

/** Whether the instruction defines a constant that is recomputed where it is needed instead. */
export function isDropped({ fn, residency, staysAfter }: PreparedFunction, instruction: Instruction): boolean {
  if (!(fn.instructionFlags[instruction] & InstructionFlag.Rematerializable)) return false;
  const first = fn.operandStart[instruction];
  const definition = fn.operandFlags[first] & OperandFlag.Def ? first : first + 1;
  return !staysAfter[definition] && residency.recipes[fn.operandValue[definition]] !== undefined;
}
