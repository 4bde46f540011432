/** Registers, slots and flags with concrete bytes, and what the edits do to them. */
import {
  bankOfRegister,
  bitOfRegister,
  editDestination,
  editSource,
  InstructionFlag,
  layOutSlots,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  registerLocation,
  type Allocation,
  type Edit,
  type Instruction,
  type Location,
  type MachineFunction,
  type Target,
} from '@spillway/ir';
import { editClass, mapOwned, unitSize, unitsOf } from '@spillway/ir/internal';
import { mix } from './random.js';

/** A byte whose content is unspecified. It equals no real byte, so a program that depends on one is always caught. */
export const GARBAGE = -1;

export type Bytes = Int16Array;

export function fillWithResult(bytes: Bytes, hash: number): Bytes {
  for (let index = 0; index < bytes.length; index++)
    bytes[index] = hash === GARBAGE ? GARBAGE : mix(hash, index) & 0xff;
  return bytes;
}

/** A constant depends on the first byte of its input alone, since the input's class may leave the others unspecified. */
export function constantHash(instruction: Instruction, input: Bytes | undefined): number {
  return input?.[0] === GARBAGE ? GARBAGE : mix(instruction, input?.[0] ?? 0);
}

/** A constant reference is null, which no collector moves. */
export function asNull(bytes: Bytes): Bytes {
  return bytes.map((byte) => (byte === GARBAGE ? GARBAGE : 0));
}

/** What a collector does to a reference. */
export function relocate(bytes: Bytes): void {
  bytes.set(bytes.map((byte) => (byte > 0 ? (byte % 255) + 1 : byte)));
}

export class Machine {
  flags = 0;
  /** The size of the widest class. */
  readonly width: number;
  private readonly unitSizes: readonly number[];
  /** Each bank's registers, side by side. */
  private readonly banks: readonly Bytes[];
  private readonly frame: Bytes;
  private readonly offsets: readonly number[];

  constructor(
    private readonly fn: MachineFunction,
    private readonly target: Target,
    private readonly allocation: Allocation,
  ) {
    const { offsets, size } = layOutSlots({
      ...allocation,
      slots: allocation.slots.map(({ size, alignment }) => ({ size, alignment })),
    });
    this.width = Math.max(...target.classes.map((info) => info.size));
    this.unitSizes = target.banks.map((_, bank) => unitSize(target, bank));
    this.banks = target.banks.map(({ registers }, bank) =>
      new Int16Array(registers.length * this.unitSizes[bank] + this.width).fill(GARBAGE),
    );
    this.frame = new Int16Array(size + this.width).fill(GARBAGE);
    this.offsets = offsets;
  }

  /** A live view. It runs on into the neighbouring registers or slots, as a too wide access would. */
  at(location: Location): Bytes {
    const index = locationIndex(location);
    switch (locationKind(location)) {
      case LocationKind.Register: {
        const bank = bankOfRegister(index);
        return this.banks[bank].subarray(bitOfRegister(index) * this.unitSizes[bank]);
      }
      case LocationKind.Slot:
        return this.frame.subarray(this.offsets[index], this.offsets[index] + this.width);
      case LocationKind.Home:
        return this.constant(index, undefined);
      case LocationKind.None:
        return new Int16Array(this.width).fill(GARBAGE);
    }
  }

  /** Whether an access would run past the end of a slot or home, or be misaligned there. */
  traps(location: Location, size: number, alignment: number): boolean {
    const { fn } = this;
    const index = locationIndex(location);
    let place = this.allocation.slots[index];
    if (locationKind(location) === LocationKind.Home) {
      if (!(fn.instructionFlags[index] & InstructionFlag.ConstantLoad)) return false;
      const home = fn.operandStart[index];
      const loaded = this.target.classes[fn.valueClass[fn.operandValue[home]]];
      place = {
        size: fn.operandMemorySize?.[home] || loaded.size,
        alignment: fn.operandMemoryAlignment?.[home] || loaded.alignment,
      };
    } else if (locationKind(location) !== LocationKind.Slot) return false;
    return size > place.size || alignment > place.alignment;
  }

  /** Writing to registers spoils the bytes of all `units` beyond those written. */
  write(location: Location, units: number, bytes: Bytes): void {
    const place = this.at(location);
    if (locationKind(location) === LocationKind.Register)
      place.fill(GARBAGE, 0, units * this.unitSizes[bankOfRegister(locationIndex(location))]);
    place.set(bytes);
  }

  run(edit: Edit): void {
    const { fn } = this;
    const units = unitsOf(this.target, editClass(fn, edit));
    if (edit.kind === 'rematerialize') {
      const register = registerLocation(edit.to);
      const operands = mapOwned(fn.operandStart, edit.instruction, (operand) => operand);
      const reads = operands.some((use) => !(fn.operandFlags[use] & OperandFlag.Def) && fn.operandValue[use] !== NONE);
      this.write(register, units, this.constant(edit.instruction, reads ? this.at(register) : undefined));
      const flags = fn.instructionFlags[edit.instruction];
      const safe = edit.keepFlags && flags & InstructionFlag.HasFlagSafeForm;
      if (flags & InstructionFlag.WritesFlags && !safe) this.flags = GARBAGE;
      return;
    }
    const { size } = this.target.classes[edit.registerClass];
    const carried = this.at(editSource(edit)).slice(0, size);
    if (edit.kind === 'swap') this.write(editSource(edit), units, this.at(editDestination(edit)).slice(0, size));
    this.write(editDestination(edit), units, carried);
  }

  runSite(site: number): void {
    const { edits, editStart } = this.allocation;
    for (let index = editStart[site]; index < editStart[site + 1]; index++) this.run(edits[index]);
  }

  private constant(instruction: Instruction, input: Bytes | undefined): Bytes {
    const { fn } = this;
    let definition = fn.operandStart[instruction];
    if (!(fn.operandFlags[definition] & OperandFlag.Def)) definition++;
    const { size } = this.target.classes[fn.valueClass[fn.operandValue[definition]]];
    const bytes = fillWithResult(new Int16Array(size), constantHash(instruction, input));
    return fn.valueIsReference?.[fn.operandValue[definition]] ? asNull(bytes) : bytes;
  }
}
