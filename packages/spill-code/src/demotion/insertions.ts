import { IntList, ints } from '@spillway/arrays';
import {
  InstructionFlag,
  NONE,
  OperandFlag,
  type Block,
  type Instruction,
  type MachineFunction,
  type RegisterClass,
  type Target,
  type Value,
} from '@spillway/ir';
import { countBits, masksOf, selectOperands, usablePlaces, withColumns } from '@spillway/ir/internal';

const ADDED_OPCODES = ['demoted.store', 'demoted.reload'];
const RELOAD = 1;

/** Edits may use any place of a bank, so for each class, their stand-ins ask for the one of its width that has the most. */
function roomiestClasses(fn: MachineFunction, target: Target): RegisterClass[] {
  const { members } = masksOf(target);
  const shapes = target.classes.map(({ bank, units = 1 }, registerClass) => {
    const places = countBits(members[registerClass] & usablePlaces(fn, target, bank, units));
    return { registerClass, bank, units, places };
  });
  const roomiestFirst = shapes.toSorted((a, b) => b.places - a.places);
  return shapes.map(
    (own) => (roomiestFirst.find(({ bank, units }) => bank === own.bank && units === own.units) ?? own).registerClass,
  );
}

/** Takes a function's instructions in order, with stores and reloads between them, and makes a function of all. */
export class Insertions {
  /** An instruction that is kept, or the complement of twice a value plus its place in `ADDED_OPCODES`. */
  private readonly steps: IntList;
  private readonly instructionStart: Int32Array;

  constructor(private readonly fn: MachineFunction) {
    this.steps = new IntList(2 * fn.instructionCount);
    this.instructionStart = ints(fn.blockCount + 1);
  }

  keep(instruction: Instruction): void {
    this.steps.push(instruction);
  }

  store(value: Value): void {
    this.steps.push(~(2 * value));
  }

  reload(value: Value): void {
    this.steps.push(~(2 * value + RELOAD));
  }

  endBlock(block: Block): void {
    this.instructionStart[block + 1] = this.steps.length;
  }

  /** `origin` has each instruction's original, or `NONE`. */
  apply(target: Target): { fn: MachineFunction; origin: Int32Array } {
    const { fn, instructionStart } = this;
    const steps = this.steps.view();
    const roomiest = roomiestClasses(fn, target);
    const origin = ints(steps.length).fill(NONE);
    const made = withColumns(fn, {
      instructionStart,
      instructionCount: steps.length,
      opcode: ints(steps.length),
      opcodeNames: [...fn.opcodeNames, ...ADDED_OPCODES],
      instructionFlags: ints(steps.length).fill(InstructionFlag.NeedsFrame),
      instructionClobbers: ints(steps.length).fill(NONE),
      instructionForms: fn.instructionForms && steps.map((step) => fn.instructionForms?.[step] ?? 0),
      operandStart: ints(steps.length + 1),
      ...selectOperands(fn, this.operandSources()),
    });
    for (let at = 0, operand = 0; at < steps.length; at++) {
      const step = steps[at];
      if (step < 0) {
        const value = ~step >> 1;
        made.opcode[at] = fn.opcodeNames.length + (~step & RELOAD);
        made.operandValue[operand] = value;
        made.operandFlags[operand] = ~step & RELOAD ? OperandFlag.Def : 0;
        made.operandClass[operand++] = roomiest[fn.valueClass[value]];
      } else {
        origin[at] = step;
        made.opcode[at] = fn.opcode[step];
        made.instructionFlags[at] = fn.instructionFlags[step];
        made.instructionClobbers[at] = fn.instructionClobbers[step];
        operand += fn.operandStart[step + 1] - fn.operandStart[step];
      }
      made.operandStart[at + 1] = operand;
    }
    return { fn: made, origin };
  }

  private operandSources(): Int32Array {
    const { operandStart, operandValue } = this.fn;
    const sources = new IntList(operandValue.length + this.steps.length);
    for (const step of this.steps.view()) {
      if (step < 0) sources.push(NONE);
      else for (let operand = operandStart[step]; operand < operandStart[step + 1]; operand++) sources.push(operand);
    }
    return sources.view();
  }
}
