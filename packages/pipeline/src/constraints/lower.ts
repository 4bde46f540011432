import { ints } from '@spillway/arrays';
import {
  InstructionFlag,
  NONE,
  OperandFlag,
  type Instruction,
  type MachineFunction,
  type Operand,
  type Target,
} from '@spillway/ir';
import {
  assignOperands,
  flowGraph,
  homeCovers,
  isFreeLateUse,
  mapOwned,
  namesReservedRegister,
} from '@spillway/ir/internal';
import { Added, type Lowering } from './lowering.js';
import { Mentions } from './mentions.js';
import { RewrittenFunction } from './rewritten.js';
import { StackSlots } from './stack-slots.js';

const { Def, Late, Memory, Stack } = OperandFlag;
const ARGUMENT_FLAGS = InstructionFlag.Rematerializable | InstructionFlag.ConstantLoad;

/** What becomes of an operand. */
enum Fate {
  Kept,
  /** It has its location without the passes: a reserved register, or a constant. */
  Dropped,
  Stack,
  KeptAlive,
  Tied,
}

class Rewriter {
  private readonly made: RewrittenFunction;
  private readonly mentions: Mentions;
  private readonly slots: StackSlots;
  private readonly constantOf = new Map<Operand, Instruction>();
  /** A value is kept alive by a memory use, and only code that runs has data flow to keep it. */
  private canKeepAlive = false;
  private readonly witness: Int32Array;

  constructor(
    private readonly fn: MachineFunction,
    private readonly target: Target,
    private readonly mayFold: boolean,
  ) {
    this.made = new RewrittenFunction(fn);
    this.mentions = new Mentions(fn);
    this.slots = new StackSlots(fn, target);
    this.witness = ints(fn.operandValue.length);
  }

  run(): Lowering {
    const { fn, made, slots, constantOf } = this;
    const { place } = flowGraph(fn.blockCount, fn.edgeStart, fn.edgeTarget);
    for (let block = 0; block < fn.blockCount; block++) {
      this.canKeepAlive = this.mayFold && place[block] !== NONE;
      for (let at = fn.instructionStart[block]; at < fn.instructionStart[block + 1]; at++) {
        if (mayNeedRewrite(fn, this.target, at)) this.rewrite(at);
        else this.keep(at);
      }
      made.endBlock(block);
    }
    const { fn: lowered, origin, operandOrigin } = made.finish();
    return {
      original: fn,
      fn: lowered,
      rewrite: { origin, operandOrigin, slotOf: slots.slotOf, slots: slots.slots, constantOf },
    };
  }

  private keep(instruction: Instruction): void {
    const { fn, made } = this;
    let flags = fn.instructionFlags[instruction];
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      made.keepOperand(operand, fn.operandFlags[operand]);
      // An argument becomes a reload again, and nothing can be recomputed from that.
      const mayReadArgument = fn.operandFixedSlot && !(fn.operandFlags[operand] & Def);
      if (mayReadArgument && this.mentions.constant(fn.operandValue[operand]) === NONE)
        flags &= ~InstructionFlag.Rematerializable;
    }
    made.keepInstruction(instruction, flags);
  }

  /** The instruction that a late use can name in place of a location, or `NONE`. */
  private namedConstant(use: Operand): Instruction {
    const { fn } = this;
    const constant = this.mentions.constant(fn.operandValue[use]);
    if (constant === NONE || fn.operandStart[constant + 1] - fn.operandStart[constant] > 1) return NONE;
    const isLoad = fn.instructionFlags[constant] & InstructionFlag.ConstantLoad;
    return !isLoad || homeCovers(fn, this.target, constant, use) ? constant : NONE;
  }

  private fatesOf(instruction: Instruction, operands: readonly Operand[]): Fate[] {
    const { fn, target, witness } = this;
    const flagsOf = (operand: Operand): number => fn.operandFlags[operand];
    const flags = fn.instructionFlags[instruction];
    const destroys = fn.instructionClobbers[instruction] !== NONE || operands.some((operand) => flagsOf(operand) & Def);
    const hasOneMemoryForm =
      !(flags & InstructionFlag.ManyMemoryOperands) &&
      operands.some((operand) => (flagsOf(operand) & (Memory | Late)) === Memory);
    for (let bank = 0; bank < target.banks.length; bank++) assignOperands(fn, target, instruction, bank, witness);
    return operands.map((operand) => {
      if (namesReservedRegister(fn, target, operand)) return Fate.Dropped;
      const isWritten = flagsOf(operand) & Def || fn.operandTie[operand] !== NONE;
      if (flagsOf(operand) & Stack || (isWritten && witness[operand] === NONE)) return Fate.Stack;
      if (!(flagsOf(operand) & Late)) return Fate.Kept;
      if (!isFreeLateUse(fn, target, operand)) return destroys ? Fate.Tied : Fate.Kept;
      const constant = this.namedConstant(operand);
      if (constant !== NONE) {
        this.constantOf.set(operand, constant);
        return Fate.Dropped;
      }
      if (!destroys && !hasOneMemoryForm) return Fate.Kept;
      return this.canKeepAlive && !(flags & InstructionFlag.Terminator) ? Fate.KeptAlive : Fate.Stack;
    });
  }

  private rewrite(instruction: Instruction): void {
    const { fn, made } = this;
    const operands = mapOwned(fn.operandStart, instruction, (operand) => operand);
    const fates = this.fatesOf(instruction, operands);
    const having = (fate: Fate): Operand[] => operands.filter((_, index) => fates[index] === fate);
    const defines = (operand: Operand): boolean => (fn.operandFlags[operand] & Def) !== 0;
    const defined = new Set(operands.filter(defines).map((operand) => fn.operandValue[operand]));
    const [onStack, alive] = [having(Fate.Stack), having(Fate.KeptAlive)];

    for (const operand of onStack) {
      this.slots.give(operand, operands[0]);
      if (defines(operand) || fn.operandValue[operand] === NONE) continue;
      made.addOperand(operand, fn.operandValue[operand], 0);
      made.addInstruction(Added.Store, InstructionFlag.NeedsFrame);
    }
    const oldValues = alive.map((use) => {
      const value = fn.operandValue[use];
      if (!defined.has(value)) return value;
      const old = made.valueLike(value);
      made.addOperand(use, old, Def);
      made.addOperand(use, value, 0);
      made.addInstruction(Added.Copy, InstructionFlag.Copy);
      return old;
    });
    this.keepItself(instruction, operands, fates);
    alive.forEach((use, index) => made.addOperand(use, oldValues[index], Memory));
    if (alive.length > 0) made.addInstruction(Added.Keep, InstructionFlag.ManyMemoryOperands);
    for (const definition of onStack.filter(
      (operand) => defines(operand) && this.mentions.isRead(fn.operandValue[operand]),
    )) {
      made.addOperand(definition, fn.operandValue[definition], Def);
      if (this.mentions.isArgument(instruction, definition)) made.addInstruction(Added.Argument, ARGUMENT_FLAGS);
      else made.addInstruction(Added.Reload, InstructionFlag.NeedsFrame);
    }
  }

  private keepItself(instruction: Instruction, operands: readonly Operand[], fates: readonly Fate[]): void {
    const { fn, target, made } = this;
    let flags = fn.instructionFlags[instruction] | (fates.includes(Fate.Stack) ? InstructionFlag.NeedsFrame : 0);
    const tied: [source: Operand, use: Operand][] = [];
    operands.forEach((operand, index) => {
      const own = fn.operandFlags[operand];
      if (fates[index] === Fate.Tied) {
        // A definition may be in a clobbered register and a late use may not, so there the witness decides.
        const fixed = fn.instructionClobbers[instruction] === NONE ? fn.operandFixed[operand] : this.witness[operand];
        tied.push([operand, made.keepOperand(operand, 0, fixed)]);
      } else if (fates[index] === Fate.Kept) {
        const isFree = isFreeLateUse(fn, target, operand);
        if (isFree) flags |= InstructionFlag.ManyMemoryOperands;
        made.keepOperand(operand, own & Late ? (isFree ? Memory : 0) : own);
      }
    });
    for (const [source, use] of tied) made.addOperand(source, made.valueLike(fn.operandValue[source]), Def, use);
    made.keepInstruction(instruction, flags);
  }
}

function mayNeedRewrite(fn: MachineFunction, target: Target, instruction: Instruction): boolean {
  const hasMany =
    (fn.instructionFlags[instruction] &
      (InstructionFlag.ManyMemoryOperands | InstructionFlag.Rematerializable | InstructionFlag.Copy)) ===
    InstructionFlag.ManyMemoryOperands;
  for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
    const flags = fn.operandFlags[operand];
    if (flags & (Late | Stack) || (hasMany && (flags & (Def | Memory)) === (Def | Memory))) return true;
    if (fn.operandValue[operand] === NONE && namesReservedRegister(fn, target, operand)) return true;
  }
  return false;
}

/** Undefined if the passes can take `fn`, a valid function, as it is, and it needs no stack maps. */
export function lowerConstraints(fn: MachineFunction, target: Target, mayFold: boolean): Lowering | undefined {
  let flags = 0;
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    if (mayNeedRewrite(fn, target, instruction)) return new Rewriter(fn, target, mayFold).run();
    flags |= fn.instructionFlags[instruction];
  }
  return flags & InstructionFlag.Safepoint ? { original: fn, fn } : undefined;
}
