import { NONE, OperandFlag, type Allocation, type Instruction } from '@spillway/ir';
import { endLine, MentionFlag } from '../listing.js';
import type { Lowered } from '../lower/lower.js';
import { Parking, type ParkingRegister } from '../parking/park.js';
import type { PluginListing } from './list-function.js';
import type { LlvmRegister, RegisterTable } from './request.js';

export interface LlvmParkingRegister extends ParkingRegister {
  readonly number: LlvmRegister;
}

export type LlvmParking = Parking<LlvmParkingRegister>;

function contains(table: RegisterTable, whole: LlvmRegister, part: LlvmRegister): boolean {
  return whole === part || table.registers[whole].subregisters.some((own) => contains(table, own, part));
}

/** Undefined if the function has a use of its own for the register. */
function describeRegister(
  { listing, fn, instructionLine }: Lowered<PluginListing>,
  number: LlvmRegister,
): LlvmParkingRegister | undefined {
  const { table, reserved, calleeSaved, blocks, masks } = listing.request;
  const isNamedBy = (register: LlvmRegister): boolean => contains(table, register, number);
  if (number === 0 || reserved.includes(number) || blocks.some(({ liveIns }) => liveIns.some(isNamedBy)))
    return undefined;
  const destroyers: Instruction[] = [];
  for (let block = 0; block < fn.blockCount; block++) {
    let instruction = fn.instructionStart[block];
    for (let line = listing.blocks[block].firstLine; line < endLine(listing, block); line++) {
      while (instruction + 1 < fn.instructionStart[block + 1] && instructionLine[instruction + 1] <= line)
        instruction++;
      const { mask = NONE, operands = [] } = listing.origins[line].instruction ?? {};
      let destroys = mask !== NONE && ((masks[mask][number >> 5] >> number) & 1) === 0;
      for (const { facts, register } of operands) {
        if ((facts & MentionFlag.Physical) === 0 || !isNamedBy(register)) continue;
        if ((facts & MentionFlag.Def) === 0) return undefined;
        destroys = true;
      }
      if (destroys) destroyers.push(instruction);
    }
  }
  return { number, mustBeSaved: calleeSaved.includes(number), destroyers };
}

/** Undefined where nothing can be parked. */
export function park(lowered: Lowered<PluginListing>, allocation: Allocation): LlvmParking | undefined {
  const { fn, listing } = lowered;
  const { machine, map, request, target } = listing;
  const { bank, registers = [] } = machine.llvm.parking ?? {};
  // After a long jump, registers are as they were at the first return, and slots as they are now.
  if (registers.length === 0 || allocation.slots.length === 0 || fn.returnsTwice) return undefined;
  if (fn.operandFlags.some((flags) => flags & OperandFlag.Memory)) return undefined;
  const free = registers
    .flatMap((name) => describeRegister(lowered, map.numberOf(name)) ?? [])
    .filter(({ mustBeSaved }) => !mustBeSaved || !request.optimizesSize);
  return new Parking(fn, allocation, free, target.costs, ({ edits }) =>
    edits.every((at) => {
      const edit = allocation.edits[at];
      const info = edit.kind === 'rematerialize' ? undefined : target.classes[edit.registerClass];
      return info !== undefined && target.banks[info.bank].name === bank && (info.units ?? 1) === 1;
    }),
  );
}
