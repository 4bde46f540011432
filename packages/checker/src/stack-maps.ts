/**
 * Holds stack maps, and late uses, to what their instruction leaves intact. The data flow proves the rest: each listed
 * place holds its reference, and no reference that is needed afterwards passes a safepoint in any other place.
 */
import {
  InstructionFlag,
  locationIndex,
  locationKind,
  LocationKind,
  locationName,
  NONE,
  OperandFlag,
  registerLocation,
  registersOf,
  type Instruction,
  type Location,
  type Operand,
  type Value,
} from '@spillway/ir';
import { describeInstruction, valueLabel } from '@spillway/ir/internal';
import { reject } from './errors.js';
import { slotFault } from './legal-memory.js';
import { registerFault } from './legal-registers.js';
import type { Subject } from './subject.js';
import { isRegister, overlap, unitsOfOperand } from './units.js';

/** One place in a stack map. */
export interface MapEntry {
  readonly instruction: Instruction;
  readonly value: Value;
  readonly location: Location;
}

export type MapEntries = ReadonlyMap<Instruction, ReadonlyMap<Location, MapEntry>>;

/** What of the instruction overwrites a place, if anything does. */
export function destroyer(
  subject: Subject,
  instruction: Instruction,
  place: Location,
  units: number,
): string | undefined {
  const { fn, target, allocation } = subject;
  const first = fn.operandStart[instruction];
  for (let operand = first; operand < fn.operandStart[instruction + 1]; operand++) {
    if (!(fn.operandFlags[operand] & OperandFlag.Def)) continue;
    if (overlap(place, units, allocation.operandLocations[operand], unitsOfOperand(subject, operand)))
      return `operand ${operand - first}`;
  }
  const set = fn.instructionClobbers[instruction];
  if (set === NONE || !isRegister(place)) return undefined;
  const isLost = registersOf(target, fn.clobberSets[set]).some((lost) =>
    overlap(place, units, registerLocation(lost), 1),
  );
  return isLost ? 'a clobber' : undefined;
}

function entryFault(subject: Subject, { instruction, value, location }: MapEntry): string | undefined {
  const { fn, target } = subject;
  if (!fn.valueIsReference?.[value]) return `${valueLabel(fn, value)} is not a reference`;
  const own = target.classes[fn.valueClass[value]];
  const index = locationIndex(location);
  if (!isRegister(location) && locationKind(location) !== LocationKind.Slot)
    return 'only registers and slots can be listed';
  const fault = isRegister(location) ? registerFault(subject, index, own) : slotFault(subject, index, own);
  const cause = fault ? undefined : destroyer(subject, instruction, location, 1);
  return cause ? `${cause} overwrites ${locationName(target, location)}` : fault;
}

/** Whether a late use at a safepoint reads a reference where the collector will not look. */
function isStale({ fn, allocation }: Subject, use: Operand, listed: ReadonlyMap<Location, MapEntry>): boolean {
  if (!(fn.operandFlags[use] & OperandFlag.Late) || !fn.valueIsReference?.[fn.operandValue[use]]) return false;
  const location = allocation.operandLocations[use];
  return locationKind(location) !== LocationKind.Home && !listed.has(location);
}

export function checkStackMaps(subject: Subject, isReachable: (instruction: Instruction) => boolean): MapEntries {
  const { fn, target, allocation } = subject;
  const entries = new Map<Instruction, Map<Location, MapEntry>>();
  for (const { instruction, references } of allocation.stackMaps ?? []) {
    if (!(fn.instructionFlags[instruction] & InstructionFlag.Safepoint) || entries.has(instruction)) {
      reject(fn, 'stack maps', `instruction ${instruction} is no safepoint, or has two`);
    }
    const refuse = (cause: string): never => reject(fn, `stack map of ${describeInstruction(fn, instruction)}`, cause);
    const listed = new Map<Location, MapEntry>();
    for (const entry of references.flatMap(({ value, locations }) =>
      locations.map((location) => ({ instruction, value, location })),
    )) {
      const fault = entryFault(subject, entry);
      if (fault) refuse(fault);
      if (listed.has(entry.location)) refuse(`${locationName(target, entry.location)} is listed twice`);
      listed.set(entry.location, entry);
    }
    for (let use = fn.operandStart[instruction]; use < fn.operandStart[instruction + 1]; use++) {
      if (isStale(subject, use, listed) && isReachable(instruction))
        refuse(`it leaves out the late use of ${valueLabel(fn, fn.operandValue[use])}`);
    }
    entries.set(instruction, listed);
  }
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    if (!(fn.instructionFlags[instruction] & InstructionFlag.Safepoint) || entries.has(instruction)) continue;
    reject(fn, describeInstruction(fn, instruction), 'it is a safepoint, but has no stack map');
  }
  return entries;
}
