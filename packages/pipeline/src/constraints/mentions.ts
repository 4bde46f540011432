import { ints } from '@spillway/arrays';
import {
  InstructionFlag,
  NONE,
  OperandFlag,
  type Instruction,
  type MachineFunction,
  type Operand,
  type Value,
} from '@spillway/ir';

/** Who defines and reads each value and fixed slot, over the whole function. */
export class Mentions {
  private readonly definitions: Int32Array;
  private readonly uses: Int32Array;
  private readonly definer: Int32Array;
  private readonly slotMentions: Int32Array;
  /** The instructions of the blocks that run at most once: entries to which nothing leads back. */
  private readonly onEntry: [Instruction, Instruction][];

  constructor(private readonly fn: MachineFunction) {
    this.definitions = ints(fn.valueCount);
    this.uses = ints(fn.valueCount);
    this.definer = ints(fn.valueCount).fill(NONE);
    this.slotMentions = ints(fn.fixedSlotNames?.length ?? 0);
    for (const value of fn.phiValue) this.definitions[value]++;
    for (const value of fn.phiInputValue) this.uses[value]++;
    for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
      for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
        const value = fn.operandValue[operand];
        if (value === NONE) continue;
        if (fn.operandFlags[operand] & OperandFlag.Def) {
          this.definitions[value]++;
          this.definer[value] = instruction;
        } else this.uses[value]++;
      }
    }
    for (const slot of fn.operandFixedSlot ?? []) if (slot !== NONE) this.slotMentions[slot]++;
    const hasEntries = fn.instructionFlags[0] & InstructionFlag.Entries;
    const entries = hasEntries ? [...fn.edgeTarget.subarray(0, fn.edgeStart[1])] : [0];
    this.onEntry = entries
      .filter((block) => !fn.edgeTarget.includes(block, hasEntries ? fn.edgeStart[1] : 0))
      .map((block) => [fn.instructionStart[block], fn.instructionStart[block + 1]]);
  }

  isRead(value: Value): boolean {
    return this.uses[value] > 0;
  }

  /** The value's only definition, if that is rematerialisable; otherwise `NONE`. */
  constant(value: Value): Instruction {
    const definer = value === NONE || this.definitions[value] !== 1 ? NONE : this.definer[value];
    return definer !== NONE && this.fn.instructionFlags[definer] & InstructionFlag.Rematerializable ? definer : NONE;
  }

  /** Whether a definition fills a fixed slot once, and nothing else ever touches that slot. */
  isArgument(instruction: Instruction, definition: Operand): boolean {
    const slot = this.fn.operandFixedSlot?.[definition] ?? NONE;
    if (slot === NONE || this.slotMentions[slot] !== 1) return false;
    return this.onEntry.some(([from, to]) => from <= instruction && instruction < to);
  }
}
