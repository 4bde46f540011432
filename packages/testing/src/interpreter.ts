/**
 * Runs a function twice in step: once on its values, and once as allocated, on a machine. An instruction's results are
 * a hash of what it is, what it reads and when it runs. Each byte and flag that an instruction reads must be the same
 * in both runs. It shares no logic with the checker, so each tests the other.
 */
import { AllocationError } from '@spillway/checker';
import {
  bankOfRegister,
  bitOfRegister,
  edgeSite,
  endSite,
  InstructionFate,
  InstructionFlag,
  locationIndex,
  locationName,
  NONE,
  OperandFlag,
  registerAt,
  registerLocation,
  registersOf,
  type Allocation,
  type Block,
  type Edge,
  type Instruction,
  type Location,
  type MachineFunction,
  type Operand,
  type Target,
  type Value,
} from '@spillway/ir';
import { describeInstruction, describeOperand, emittedOperands, mapOwned, unitsOf } from '@spillway/ir/internal';
import { asNull, constantHash, fillWithResult, GARBAGE, Machine, relocate, type Bytes } from './machine.js';
import { mix, Random } from './random.js';

const PURPOSE = 3;

export interface InterpretOptions {
  /** Chooses the paths. */
  readonly seed?: number;
  /** How many blocks and instructions to run in all; a run that ends sooner is followed by another. */
  readonly steps?: number;
}

export class Execution {
  readonly machine: Machine;
  steps = 0;
  /** Sees the state after an instruction's edits, before the instruction. */
  observe: ((instruction: Instruction) => void) | undefined;
  private readonly values = new Map<Value, Bytes>();
  private flags = 0;

  constructor(
    private readonly fn: MachineFunction,
    private readonly target: Target,
    private readonly allocation: Allocation,
  ) {
    this.machine = new Machine(fn, target, allocation);
  }

  /** Takes edges at random until the function ends or the steps are used up. */
  run(random: Random, limit: number): void {
    const { fn, machine } = this;
    for (let block = 0; this.steps++ < limit;) {
      for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
        machine.runSite(instruction);
        this.observe?.(instruction);
        this.execute(instruction);
        this.steps++;
      }
      machine.runSite(endSite(fn, block));
      if (fn.edgeStart[block] === fn.edgeStart[block + 1]) return;
      block = this.follow(block, random.between(fn.edgeStart[block], fn.edgeStart[block + 1] - 1));
    }
  }

  /** Whether `found` has the value's bytes, of those in the range that the function specifies. */
  agrees(value: Value, found: Bytes, first = 0, end = Infinity): boolean {
    const wanted = this.values.get(value) ?? new Int16Array(0);
    return wanted.every((byte, index) => index < first || index >= end || byte === GARBAGE || byte === found[index]);
  }

  private follow(from: Block, edge: Edge): Block {
    const { fn } = this;
    const to = fn.edgeTarget[edge];
    this.machine.runSite(edgeSite(fn, edge));
    const results = mapOwned(fn.phiStart, to, (phi) => {
      const input = fn.phiInputBlock.indexOf(from, fn.phiInputStart[phi]);
      return this.resized(fn.phiInputValue[input], fn.phiValue[phi]);
    });
    results.forEach((bytes, index) => this.values.set(fn.phiValue[fn.phiStart[to] + index], bytes));
    return to;
  }

  private resized(source: Value, result: Value): Bytes {
    const bytes = new Int16Array(this.target.classes[this.fn.valueClass[result]].size).fill(GARBAGE);
    bytes.set(this.values.get(source)?.subarray(0, bytes.length) ?? []);
    return bytes;
  }

  private rangeOf(operand: Operand): [first: number, end: number] {
    const { fn, target } = this;
    const part = target.banks[target.classes[fn.operandClass[operand]].bank].parts[fn.operandPart[operand]];
    return part ? [part.offset, part.offset + part.size] : [0, this.machine.width];
  }

  private execute(instruction: Instruction): void {
    const { fn, machine } = this;
    const flags = fn.instructionFlags[instruction];
    const emitted = this.allocation.instructionFates[instruction] !== InstructionFate.Removed;
    const operands = mapOwned(fn.operandStart, instruction, (operand) => operand);
    const definitions = operands.filter((operand) => fn.operandFlags[operand] & OperandFlag.Def);
    const uses = operands.filter((operand) => !definitions.includes(operand) && fn.operandValue[operand] !== NONE);
    const input = uses.length > 0 ? fn.operandValue[uses[0]] : NONE;
    if (flags & InstructionFlag.Copy) {
      this.values.set(fn.operandValue[definitions[0]], this.resized(input, fn.operandValue[definitions[0]]));
      return;
    }
    if (emitted) this.read(instruction, definitions, uses);
    let hash = mix(instruction, this.steps);
    for (const use of uses) for (const byte of this.values.get(fn.operandValue[use]) ?? []) hash = mix(hash, byte);
    if (flags & InstructionFlag.Rematerializable) hash = constantHash(instruction, this.values.get(input));
    if (flags & InstructionFlag.WritesFlags) this.flags = mix(instruction, this.steps);
    if (flags & InstructionFlag.WritesFlags && emitted) machine.flags = this.flags;
    const results = definitions.map((operand, index) =>
      this.result(instruction, operand, index === 0 ? hash : mix(hash, index)),
    );
    const clobbers = fn.clobberSets[fn.instructionClobbers[instruction]] ?? [];
    for (const register of registersOf(this.target, clobbers))
      machine.write(registerLocation(register), 1, new Int16Array(0));
    if (flags & InstructionFlag.Safepoint) this.collect(instruction);
    if (emitted) results.forEach(([, written], index) => this.write(definitions[index], written));
    this.compare(uses.filter((use) => fn.operandFlags[use] & OperandFlag.Late));
    results.forEach(([value], index) => this.values.set(fn.operandValue[definitions[index]], value));
  }

  /** Moves every object: the function's references all follow, and on the machine only what the stack map lists. */
  private collect(safepoint: Instruction): void {
    const { fn, target, machine } = this;
    for (const [value, bytes] of this.values) if (fn.valueIsReference?.[value]) relocate(bytes);
    for (const { value, locations } of this.allocation.stackMaps?.find((map) => map.instruction === safepoint)
      ?.references ?? []) {
      for (const location of locations)
        relocate(machine.at(location).subarray(0, target.classes[fn.valueClass[value]].size));
    }
  }

  private compare(uses: readonly Operand[]): void {
    const { fn, machine, target } = this;
    for (const use of uses) {
      const location = this.locationOf(use);
      if (this.agrees(fn.operandValue[use], machine.at(location), ...this.rangeOf(use))) continue;
      this.fail(describeOperand(fn, use), `${locationName(target, location)} has other bytes than the value`);
    }
  }

  private write(definition: Operand, bytes: Bytes): void {
    const units = unitsOf(this.target, this.fn.operandClass[definition]);
    this.machine.write(this.locationOf(definition), units, bytes);
  }

  /** The machine names only a group's first register, and finds the others after it. */
  private locationOf(operand: Operand): Location {
    const { fn, target } = this;
    const before = fn.operandFollows?.[operand] ?? NONE;
    if (before === NONE) return this.allocation.operandLocations[operand];
    const register = locationIndex(this.locationOf(before));
    const bit = bitOfRegister(register) + unitsOf(target, fn.operandClass[before]);
    const { registers } = target.banks[bankOfRegister(register)];
    if (bit + unitsOf(target, fn.operandClass[operand]) > registers.length)
      this.fail(describeOperand(fn, operand), 'its group leaves the bank');
    return registerLocation(registerAt(bankOfRegister(register), bit));
  }

  private read(instruction: Instruction, definitions: readonly Operand[], uses: readonly Operand[]): void {
    const { fn, machine, target } = this;
    const locations = this.allocation.operandLocations;
    emittedOperands(fn, this.allocation, instruction).forEach((operand, index) => {
      const seat = fn.operandStart[instruction] + index;
      const size = fn.operandMemorySize?.[seat] || this.values.get(fn.operandValue[operand])?.length;
      if (!machine.traps(locations[operand], size ?? 0, fn.operandMemoryAlignment?.[seat] ?? 0)) return;
      this.fail(describeOperand(fn, operand), `its access to ${locationName(target, locations[operand])} traps`);
    });
    for (const definition of definitions) {
      const isEarly = fn.operandFlags[definition] & OperandFlag.EarlyClobber && fn.operandTie[definition] === NONE;
      if (isEarly) this.write(definition, this.resized(NONE, fn.operandValue[definition]));
    }
    this.compare(uses);
    if (fn.instructionFlags[instruction] & InstructionFlag.ReadsFlags && machine.flags !== this.flags) {
      this.fail(describeInstruction(fn, instruction), 'the flags have changed');
    }
  }

  /** A definition's bytes as a value and on the machine. Outside its part, each keeps what its own run had. */
  private result(instruction: Instruction, definition: Operand, hash: number): [value: Bytes, written: Bytes] {
    const { fn } = this;
    const tie = fn.operandTie[definition];
    const value = this.resized(tie === NONE ? NONE : fn.operandValue[tie], fn.operandValue[definition]);
    const written = this.resized(NONE, fn.operandValue[definition]);
    if (tie !== NONE)
      written.set(this.machine.at(this.allocation.operandLocations[definition]).subarray(0, value.length));
    const [first, end] = this.rangeOf(definition);
    const isNull =
      fn.instructionFlags[instruction] & InstructionFlag.Rematerializable &&
      fn.valueIsReference?.[fn.operandValue[definition]];
    const made = fillWithResult(value.slice(), hash);
    const fresh = (isNull ? asNull(made) : made).subarray(first, end);
    if (fresh.length > 0) for (const bytes of [value, written]) bytes.set(fresh, first);
    return [value, written];
  }

  private fail(place: string, cause: string): never {
    throw new AllocationError(`function ${this.fn.name}, ${place}: when run, ${cause}`);
  }
}

/** Runs the function with and without its allocation along random paths; throws `AllocationError` where they differ. */
export function interpret(
  fn: MachineFunction,
  target: Target,
  allocation: Allocation,
  { seed = 0, steps = 4 * (fn.instructionCount + fn.blockCount) }: InterpretOptions = {},
): void {
  const random = new Random(seed, PURPOSE);
  for (let left = steps; left > 0;) {
    const execution = new Execution(fn, target, allocation);
    execution.run(random, left);
    left -= fn.edgeTarget.length > 0 ? execution.steps : left;
  }
}
