/** Holds each access to memory to the size and alignment of the slot or home that it goes to. */
import {
  InstructionFlag,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  type Instruction,
  type Location,
  type Operand,
  type Slot,
  type SlotInfo,
} from '@spillway/ir';
import { isPlainConstant, type Subject } from './subject.js';

/** What is needed of memory, and by whom. A class is one. */
interface Access extends SlotInfo {
  readonly name: string;
}

function coverFault(kind: string, index: number, place: SlotInfo, access: Access): string | undefined {
  const { name, size, alignment } = access;
  if (!(place.size >= size)) return `${kind}${index} has ${place.size} bytes, but ${name} needs ${size}`;
  if (place.alignment >= alignment && place.alignment % alignment === 0) return undefined;
  return `${kind}${index} is aligned to ${place.alignment}, but ${name} needs ${alignment}`;
}

export function slotFault({ allocation }: Subject, slot: Slot, access: Access): string | undefined {
  const info = allocation.slots[slot];
  return info === undefined ? `slot${slot} does not exist` : coverFault('slot', slot, info, access);
}

/** What the operand states, with `otherwise` for what it leaves open. */
function stated({ fn }: Subject, operand: Operand, otherwise: SlotInfo): Access {
  return {
    name: 'its memory form',
    size: fn.operandMemorySize?.[operand] || otherwise.size,
    alignment: fn.operandMemoryAlignment?.[operand] || otherwise.alignment,
  };
}

function homeFault(subject: Subject, seat: Operand, own: SlotInfo, load: Instruction): string | undefined {
  const { fn, target } = subject;
  if (fn.operandFlags[seat] & OperandFlag.Def) return `it would overwrite the constant in home${load}`;
  if (!(fn.instructionFlags[load] & InstructionFlag.ConstantLoad)) {
    const isNamed = fn.operandFlags[seat] & OperandFlag.Late && isPlainConstant(fn, load);
    return isNamed ? undefined : `home${load} names no constant load`;
  }
  const definition = fn.operandStart[load];
  const home = stated(subject, definition, target.classes[fn.valueClass[fn.operandValue[definition]]]);
  // Where neither side speaks of alignment, the client vouches for it.
  const alignment = fn.operandMemoryAlignment?.[definition] ? own.alignment : 1;
  return coverFault('home', load, home, stated(subject, seat, { size: own.size, alignment }));
}

/** `operand` gives the value, and `seat` the memory form. */
export function memoryOperandFault(
  subject: Subject,
  operand: Operand,
  seat: Operand,
  location: Location,
): string | undefined {
  const { fn, target } = subject;
  const index = locationIndex(location);
  const value = fn.operandValue[operand];
  const own = target.classes[value === NONE ? fn.operandClass[seat] : fn.valueClass[value]];
  if (locationKind(location) === LocationKind.Home) {
    return homeFault(subject, seat, value === NONE ? { size: 0, alignment: 1 } : own, index);
  }
  const fixed = fn.fixedSlotNames?.[fn.operandFixedSlot?.[seat] ?? NONE];
  if (fixed !== undefined && subject.allocation.slots[index]?.fixed !== fixed)
    return `it is in slot${index}, but must be in the fixed slot ${fixed}`;
  return slotFault(subject, index, own) ?? slotFault(subject, index, stated(subject, seat, own));
}
