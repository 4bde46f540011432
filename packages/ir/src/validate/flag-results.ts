/** A rematerialisable instruction may be dropped, so nothing may depend on the flags that it writes. */
import { bytes, IntList } from '@spillway/arrays';
import type { FlowGraph } from '../flow/flow-graph.js';
import { InstructionFlag, type MachineFunction } from '../function.js';
import type { Block, Instruction } from '../ids.js';
import { describeInstruction } from '../names.js';
import { refuseInstruction } from './invalid.js';

/** Walks back from `last`. Returns true if the flags that `reader` needs come from before the block. */
function inheritsFlags(fn: MachineFunction, block: Block, last: Instruction, reader: Instruction): boolean {
  for (let instruction = last; instruction >= fn.instructionStart[block]; instruction--) {
    const flags = fn.instructionFlags[instruction];
    if (flags & InstructionFlag.WritesFlags && flags & InstructionFlag.Rematerializable) {
      const cause = `${describeInstruction(fn, reader)} reads its flags, so it cannot be rematerialisable`;
      refuseInstruction(fn, instruction, cause);
    }
    // An earlier reader has a walk of its own.
    if (flags & (InstructionFlag.WritesFlags | InstructionFlag.ReadsFlags)) return false;
  }
  return true;
}

export function checkFlagResults(fn: MachineFunction, { order, predecessors }: FlowGraph): void {
  const walked = bytes(fn.blockCount);
  const pending = new IntList();
  for (let index = 0; index < order.length; index++) {
    const block = order[index];
    for (let reader = fn.instructionStart[block]; reader < fn.instructionStart[block + 1]; reader++) {
      if (!(fn.instructionFlags[reader] & InstructionFlag.ReadsFlags)) continue;
      if (inheritsFlags(fn, block, reader - 1, reader)) pending.push(block);
      while (pending.length > 0) {
        const heir = pending.pop();
        for (let edge = predecessors.start[heir]; edge < predecessors.start[heir + 1]; edge++) {
          const from = predecessors.members[edge];
          if (!walked[from] && inheritsFlags(fn, from, fn.instructionStart[from + 1] - 1, reader)) pending.push(from);
          walked[from] = 1;
        }
      }
    }
  }
}
