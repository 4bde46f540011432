import { bytes } from '@spillway/arrays';
import { endSite, InstructionFlag, type MachineFunction } from '@spillway/ir';
import type { ControlFlow } from '@spillway/liveness';

/** 1 for each instruction, and each end of a block, before which the flags hold something that is still to be read. */
export function computeLiveFlags(fn: MachineFunction, flow: ControlFlow): Uint8Array {
  const { incomingStart, incomingEdge, edgeSource } = flow.tree.search;
  const live = bytes(fn.instructionCount + fn.blockCount);
  const pending: number[] = [];

  function spreadBack(block: number, from: number): void {
    for (let instruction = from - 1; instruction >= fn.instructionStart[block]; instruction--) {
      if (live[instruction] || fn.instructionFlags[instruction] & InstructionFlag.WritesFlags) return;
      live[instruction] = 1;
    }
    for (let at = incomingStart[block]; at < incomingStart[block + 1]; at++) {
      const source = edgeSource[incomingEdge[at]];
      if (!live[endSite(fn, source)]) pending.push(source);
      live[endSite(fn, source)] = 1;
    }
  }

  for (let block = 0; block < fn.blockCount; block++) {
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      if (!(fn.instructionFlags[instruction] & InstructionFlag.ReadsFlags)) continue;
      live[instruction] = 1;
      spreadBack(block, instruction);
    }
  }
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    spreadBack(block, fn.instructionStart[block + 1]);
  }
  return live;
}
