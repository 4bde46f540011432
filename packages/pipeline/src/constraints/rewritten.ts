import { IntList, ints } from '@spillway/arrays';
import {
  NONE,
  OperandFlag,
  type Block,
  type Instruction,
  type MachineFunction,
  type Operand,
  type Register,
  type Value,
} from '@spillway/ir';
import { selectOperands, withColumns } from '@spillway/ir/internal';
import { ADDED_OPCODES, type Added } from './lowering.js';

/** Collects instructions, each after its operands, and makes a function of them. */
export class RewrittenFunction {
  private readonly origin = new IntList();
  private readonly opcode = new IntList();
  private readonly flags = new IntList();
  private readonly operandStart = new IntList();
  private readonly instructionStart: Int32Array;
  private readonly valueClass: number[];
  /** For each operand: the original that gives its class and constraints, and what it has in place of that one's. */
  private readonly sources = new IntList();
  private readonly values = new IntList();
  private readonly operandFlags = new IntList();
  private readonly fixed = new IntList();
  /** The operands that keep nothing of their source but its class and its access to memory, each with its new tie. */
  private readonly bare = new Map<Operand, Operand>();

  constructor(private readonly fn: MachineFunction) {
    this.instructionStart = ints(fn.blockCount + 1);
    this.valueClass = [...fn.valueClass];
    this.operandStart.push(0);
  }

  valueLike(value: Value): Value {
    return this.valueClass.push(this.valueClass[value]) - 1;
  }

  keepOperand(source: Operand, flags: number, fixed: Register = this.fn.operandFixed[source]): Operand {
    this.sources.push(source);
    this.values.push(this.fn.operandValue[source]);
    this.operandFlags.push(flags);
    this.fixed.push(fixed);
    return this.sources.length - 1;
  }

  addOperand(source: Operand, value: Value, flags: number, tie: Operand = NONE): void {
    const operand = this.keepOperand(source, flags, NONE);
    this.values.items[operand] = value;
    this.bare.set(operand, tie);
  }

  keepInstruction(instruction: Instruction, flags: number): void {
    this.close(instruction, this.fn.opcode[instruction], flags);
  }

  addInstruction(added: Added, flags: number): void {
    this.close(NONE, this.fn.opcodeNames.length + added, flags);
  }

  endBlock(block: Block): void {
    this.instructionStart[block + 1] = this.origin.length;
  }

  finish(): { fn: MachineFunction; origin: Int32Array; operandOrigin: Int32Array } {
    const { fn } = this;
    const origin = this.origin.view();
    const operandOrigin = this.sources.view();
    const operands = selectOperands(
      fn,
      operandOrigin.map((source, at) => (this.bare.has(at) ? NONE : source)),
    );
    operands.operandFlags.set(this.operandFlags.view());
    const operandFixed = this.fixed.view();
    for (const [operand, tie] of this.bare) {
      const source = operandOrigin[operand];
      operands.operandClass[operand] = fn.operandClass[source];
      if (tie === NONE) continue;
      operands.operandTie[operand] = tie;
      operands.operandTie[tie] = operand;
      operandFixed[operand] = operandFixed[tie];
      operandOrigin[operand] = NONE;
    }
    const made = withColumns(fn, {
      ...operands,
      valueCount: this.valueClass.length,
      valueClass: Int32Array.from(this.valueClass),
      instructionStart: this.instructionStart,
      instructionCount: origin.length,
      opcode: this.opcode.view(),
      opcodeNames: [...fn.opcodeNames, ...ADDED_OPCODES],
      instructionFlags: this.flags.view(),
      instructionClobbers: origin.map((own) => (own === NONE ? NONE : fn.instructionClobbers[own])),
      instructionForms: fn.instructionForms && origin.map((own) => fn.instructionForms?.[own] ?? 0),
      operandStart: this.operandStart.view(),
      operandValue: this.values.view(),
      operandFixed,
    });
    this.keepMemoryAccesses(made, operandOrigin);
    return { fn: made, origin, operandOrigin };
  }

  /** A late use that is kept alive must still find memory that covers it. */
  private keepMemoryAccesses(made: MachineFunction, operandOrigin: Int32Array): void {
    const { fn } = this;
    for (const operand of this.bare.keys()) {
      if (!(made.operandFlags[operand] & OperandFlag.Memory)) continue;
      for (const name of ['operandMemorySize', 'operandMemoryAlignment'] as const) {
        if (made[name] && fn[name]) made[name][operand] = fn[name][operandOrigin[operand]];
      }
    }
  }

  private close(origin: Instruction, opcode: number, flags: number): void {
    this.origin.push(origin);
    this.opcode.push(opcode);
    this.flags.push(flags);
    this.operandStart.push(this.sources.length);
  }
}
