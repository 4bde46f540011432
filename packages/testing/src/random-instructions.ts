import {
  allocatableRegisters,
  InputError,
  InstructionFlag,
  NONE,
  OperandFlag,
  registerAt,
  registerSetOf,
  validate,
  type Register,
  type MachineFunction,
  type RegisterClass,
  type Target,
  type Value,
} from '@spillway/ir';
import {
  assignOperands,
  emptyBlock,
  fromDraft,
  lowestBit,
  masksOf,
  unitsOf,
  withoutLowest,
  type Mask,
  type Draft,
  type DraftInstruction,
  type DraftOperand,
} from '@spillway/ir/internal';
import { times, type Random } from './random.js';
import type { Style } from './style.js';

const ATTEMPTS = 6;

export function isValid(fn: MachineFunction, target: Target): boolean {
  try {
    validate(fn, target);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Whether the function's last instruction has more results than registers, which only the pipeline takes. */
function mustDefineInMemory(fn: MachineFunction, target: Target): boolean {
  const registers = new Int32Array(fn.operandValue.length);
  const instruction = fn.instructionStart[fn.blockCount] - 1;
  target.banks.forEach((_, bank) => assignOperands(fn, target, instruction, bank, registers));
  return registers.some((register, operand) => register === NONE && fn.operandFlags[operand] & OperandFlag.Def);
}

/** Makes instructions for one function. It proposes constraints freely, and keeps those that validation accepts. */
export class InstructionMaker {
  /** The values that every path has defined by this point, the latest last. */
  available: Value[] = [];
  readonly classes: readonly RegisterClass[];
  private readonly constants: Value[] = [];

  constructor(
    private readonly random: Random,
    private readonly style: Style,
    private readonly target: Target,
    private readonly draft: Draft,
  ) {
    this.classes = [...target.classes.keys()].filter((index) => masksOf(target).members[index] & this.places(index));
  }

  /** Whether values of the two classes can be in the same places. */
  private isAlike(a: RegisterClass, b: RegisterClass): boolean {
    const { target } = this;
    return target.classes[a].bank === target.classes[b].bank && unitsOf(target, a) === unitsOf(target, b);
  }

  /** A value to define: usually a new one. */
  result(registerClass: RegisterClass = this.random.pick(this.classes)): Value {
    const { random, draft } = this;
    if (draft.values.length > 0 && random.chance(this.style.redefinition)) {
      const value = random.chance(0.5) ? random.below(draft.values.length) : this.source();
      if (value !== NONE && this.isAlike(draft.values[value].registerClass, registerClass)) return value;
    }
    return draft.values.push({ name: undefined, registerClass }) - 1;
  }

  define(value: Value): void {
    if (!this.available.includes(value)) this.available.push(value);
  }

  /** An instruction that defines a new value of the class from nothing. */
  origin(registerClass: RegisterClass): DraftInstruction {
    const value = this.draft.values.push({ name: undefined, registerClass }) - 1;
    return { opcode: 'new', flags: 0, clobbers: undefined, operands: [this.plain(value, OperandFlag.Def)] };
  }

  next(isTerminator: boolean): DraftInstruction {
    const { values } = this.draft;
    const known = values.length;
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const instruction = isTerminator ? this.terminator() : this.ordinary();
      this.stateMemory(instruction);
      if (this.fits(instruction)) {
        const results = instruction.operands.filter(({ flags }) => flags & OperandFlag.Def);
        for (const { value } of results) this.define(value);
        if (instruction.flags & InstructionFlag.Rematerializable) this.constants.push(results[0].value);
        return instruction;
      }
      values.length = known;
    }
    return { opcode: 'nop', flags: isTerminator ? InstructionFlag.Terminator : 0, clobbers: undefined, operands: [] };
  }

  private places(registerClass: RegisterClass): Mask {
    const masks = masksOf(this.target);
    const { bank, units = 1 } = this.target.classes[registerClass];
    return masks.placesIn(masks.allocatable[bank] & ~masks.inSet(this.draft.reserved, bank), units);
  }

  private placeFor(registerClass: RegisterClass): Register {
    const bits: number[] = [];
    for (let left = this.places(registerClass); left; left = withoutLowest(left)) bits.push(lowestBit(left));
    return registerAt(this.target.classes[registerClass].bank, this.random.pick(bits));
  }

  /** Validates the instruction alone, in an unreachable block where its uses need no definitions. */
  fits(instruction: DraftInstruction, mayDefineInMemory = false): boolean {
    const used = [...new Set(instruction.operands.map(({ value }) => value))].filter((value) => value !== NONE);
    const operands = instruction.operands.map((operand) => ({ ...operand, value: used.indexOf(operand.value) }));
    const blocks = [emptyBlock(), { ...emptyBlock(), instructions: [{ ...instruction, operands }] }];
    const values = used.map((value) => this.draft.values[value]);
    const fn = fromDraft({ ...this.draft, values, blocks });
    return isValid(fn, this.target) && (mayDefineInMemory || !mustDefineInMemory(fn, this.target));
  }

  private source(): Value {
    const { available, random } = this;
    if (available.length === 0 || random.chance(this.style.undefinedUse)) return NONE;
    return random.pick(random.chance(this.style.distantUse + 0.1) ? available : available.slice(-5));
  }

  private classLike(registerClass: RegisterClass): RegisterClass {
    return this.random.pick(this.classes.filter((index) => this.isAlike(index, registerClass)));
  }

  private plain(value: Value, flags: number): DraftOperand {
    const registerClass = value === NONE ? this.random.pick(this.classes) : this.draft.values[value].registerClass;
    return { value, flags, registerClass, part: NONE, fixed: NONE, tie: NONE };
  }

  private constrained(value: Value, flags: number, fixedRate: number): DraftOperand {
    const { random, style, target } = this;
    const operand = this.plain(value, flags);
    const { bank, size } = target.classes[operand.registerClass];
    const { parts } = target.banks[bank];
    if (random.chance(style.operandClass)) operand.registerClass = this.classLike(operand.registerClass);
    if (random.chance(fixedRate)) operand.fixed = this.placeFor(operand.registerClass);
    else if (random.chance(style.memory)) operand.flags |= OperandFlag.Memory;
    if (flags & OperandFlag.Def && random.chance(style.earlyClobber)) operand.flags |= OperandFlag.EarlyClobber;
    const part = parts.length > 0 && random.chance(style.part) ? random.below(parts.length) : NONE;
    if (part !== NONE && parts[part].offset + parts[part].size <= size) operand.part = part;
    return operand;
  }

  /** Sizes and alignments for memory forms and homes, on both sides of what the class has. */
  private stateMemory({ flags, operands }: DraftInstruction): void {
    const { random, style, target } = this;
    for (const operand of operands) {
      const isHome = (flags & InstructionFlag.ConstantLoad) !== 0;
      if (isHome === Boolean(operand.flags & OperandFlag.Memory) || !random.chance(style.statedMemory)) continue;
      const { size } = target.classes[operand.registerClass];
      operand.memorySize = random.pick([0, 1, Math.ceil(size / 2), size, size, 2 * size]);
      operand.memoryAlignment = random.pick([0, 1, 1, 4, 16]);
    }
  }

  private ordinary(): DraftInstruction {
    const { random, style } = this;
    if (random.chance(style.copy)) return this.copy();
    if (random.chance(style.constant)) return this.constant();
    if (random.chance(style.group)) return this.grouped(0);
    return this.operation(random.pick([0, 1, 1, 1, 1, 2]), 0);
  }

  private terminator(): DraftInstruction {
    if (this.random.chance(this.style.group / 4)) return this.grouped(InstructionFlag.Terminator);
    const results = this.random.chance(this.style.terminatorResult) ? this.random.between(1, 2) : 0;
    return this.operation(results, InstructionFlag.Terminator);
  }

  private copy(): DraftInstruction {
    const use = this.plain(this.source(), 0);
    const result = this.result(
      this.random.chance(this.style.otherWidth) ? this.classLike(use.registerClass) : use.registerClass,
    );
    const operands = [this.plain(result, OperandFlag.Def), use];
    for (const operand of operands)
      if (this.random.chance(this.style.operandClass)) operand.registerClass = this.classLike(use.registerClass);
    if (this.random.chance(0.1)) operands.reverse();
    return { opcode: 'copy', flags: InstructionFlag.Copy, clobbers: undefined, operands };
  }

  private constant(): DraftInstruction {
    const { random, style } = this;
    const recent = this.constants.slice(-3).filter((value) => this.available.includes(value));
    const input = recent.length > 0 && random.chance(0.7) ? random.pick(recent) : this.source();
    const operand = (value: Value, flags: number): DraftOperand =>
      random.chance(0.3) ? this.constrained(value, flags, style.fixed) : this.plain(value, flags);
    const uses = random.chance(0.3) ? [operand(input, 0)] : [];
    const result = this.result(random.chance(0.9) ? uses[0]?.registerClass : undefined);
    const operands = [operand(result, OperandFlag.Def), ...uses];
    let flags: number = InstructionFlag.Rematerializable;
    if (uses.length === 0 && random.chance(0.3)) flags |= InstructionFlag.ConstantLoad;
    if (operands[0].part === NONE && random.chance(style.tie)) this.tie(operands, operands[0]);
    if (random.chance(style.flags * 1.5))
      flags |= InstructionFlag.WritesFlags | random.subset(InstructionFlag.HasFlagSafeForm, 0.5);
    return { opcode: 'const', flags, clobbers: undefined, operands };
  }

  /** An operation with a group of uses, one of definitions, or both, which may be tied member by member. */
  private grouped(flags: number): DraftInstruction {
    const { random, style, target } = this;
    const instruction = this.operation(random.pick([0, 0, 1]), flags);
    const { operands } = instruction;
    const like = this.plain(this.source(), 0).registerClass;
    const isMixed = random.chance(0.2);
    const inBank = this.classes.filter((index) => target.classes[index].bank === target.classes[like].bank);
    const shape = times(random.pick([2, 2, 2, 3, 4]), () => (isMixed ? random.pick(inBank) : like));
    const add = (role: number, valueOf: (registerClass: RegisterClass) => Value): DraftOperand[] =>
      shape.map((registerClass, index) => {
        const value = valueOf(registerClass);
        const member =
          value === NONE || random.chance(0.7)
            ? { ...this.plain(value, role), registerClass }
            : this.constrained(value, role, style.fixed);
        member.flags &= ~OperandFlag.Memory;
        if (index > 0) member.follows = operands.length - 1;
        operands.push(member);
        return member;
      });
    const [reads, writes] = random.pick([
      [true, false],
      [false, true],
      [true, true],
    ]);
    const uses = reads ? add(0, (registerClass) => this.sourceLike(registerClass)) : [];
    if (reads && random.chance(0.15)) add(0, (registerClass) => this.sourceLike(registerClass));
    const role = OperandFlag.Def | random.subset(OperandFlag.EarlyClobber, style.earlyClobber);
    const results = writes ? add(role, (registerClass) => this.result(registerClass)) : [];
    const tieRate = random.pick([0, 0.5, 1, 1]);
    results.forEach((result, index) => {
      if (!reads || !random.chance(tieRate)) return;
      result.tie = operands.indexOf(uses[index]);
      uses[index].tie = operands.indexOf(result);
    });
    return instruction;
  }

  private sourceLike(registerClass: RegisterClass): Value {
    const alike = this.available.filter((value) => this.isAlike(this.draft.values[value].registerClass, registerClass));
    if (alike.length === 0 || this.random.chance(this.style.undefinedUse)) return NONE;
    return this.random.pick(this.random.chance(0.5) ? alike : alike.slice(-4));
  }

  private operation(resultCount: number, flags: number): DraftInstruction {
    const { random, style, target } = this;
    const isCall = random.chance(style.call);
    const isWide = random.chance(style.manyOperands);
    const fixedRate = isCall ? 0.7 : style.fixed;
    const useCount = isWide ? random.between(3, 8) : random.pick([0, 1, 1, 2, 2, 2, 3]);
    const uses = times(useCount, () => this.constrained(this.source(), 0, fixedRate));
    const results = times(resultCount + (isWide && resultCount > 0 ? random.below(3) : 0), () => {
      const like = uses.length > 0 && random.chance(0.6) ? random.pick(uses).registerClass : undefined;
      return this.constrained(this.result(like), OperandFlag.Def, fixedRate);
    });
    const operands = random.chance(0.9) ? [...results, ...uses] : [...uses, ...results];
    for (const result of results) if (random.chance(style.tie)) this.tie(operands, result);
    if (random.chance(isWide ? 0.5 : 0.03)) {
      flags |= InstructionFlag.ManyMemoryOperands;
      for (const use of uses) if (use.fixed === NONE) use.flags |= random.subset(OperandFlag.Memory, 0.8);
    }
    flags |= random.subset(InstructionFlag.ReadsFlags | InstructionFlag.WritesFlags, style.flags);
    flags |= random.subset(InstructionFlag.NeedsFrame, isCall ? 0.9 : 0.05);
    let clobbers = isCall ? random.pick(target.conventions).clobbers : undefined;
    if (random.chance(style.clobber)) {
      const lost = target.banks.flatMap((_, bank) =>
        random.some(allocatableRegisters(target, bank), random.pick([0.3, 1])),
      );
      clobbers = registerSetOf(target, lost);
    }
    return {
      opcode: isCall ? 'call' : flags & InstructionFlag.Terminator ? 'branch' : 'op',
      flags,
      clobbers,
      operands,
    };
  }

  private tie(operands: readonly DraftOperand[], result: DraftOperand): void {
    const { random } = this;
    const [use, other] = operands.filter(
      ({ flags, tie, registerClass }) =>
        !(flags & (OperandFlag.Def | OperandFlag.Commutable)) &&
        tie === NONE &&
        this.isAlike(registerClass, result.registerClass),
    );
    if (!use) return;
    result.tie = operands.indexOf(use);
    use.tie = operands.indexOf(result);
    if (use.flags & OperandFlag.Memory) result.flags |= random.subset(OperandFlag.Memory, 0.8);
    if (!other || result.part !== NONE || !random.chance(this.style.commutable)) return;
    use.flags |= OperandFlag.Commutable;
    other.flags |= OperandFlag.Commutable;
  }
}
