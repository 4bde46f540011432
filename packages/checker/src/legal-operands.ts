/** Holds each instruction's locations to its constraints. No data flow is involved, so unreachable code counts too. */
import {
  bitOfRegister,
  InstructionFate,
  InstructionFlag,
  locationIndex,
  locationKind,
  LocationKind,
  locationName,
  NONE,
  OperandFlag,
  registerName,
  type Instruction,
  type Location,
  type Operand,
} from '@spillway/ir';
import { describeInstruction, describeOperand } from '@spillway/ir/internal';
import { reject } from './errors.js';
import { memoryOperandFault } from './legal-memory.js';
import { isMember, partFault, registerFault } from './legal-registers.js';
import { destroyer } from './stack-maps.js';
import type { Subject } from './subject.js';
import { describePlace, overlap, unitsOfOperand } from './units.js';

/** `seat` is the operand whose constraints apply: the operand itself, unless the instruction is commuted. */
function locationFault(subject: Subject, operand: Operand, seat: Operand, location: Location): string | undefined {
  const { fn, target } = subject;
  const index = locationIndex(location);
  const kind = locationKind(location);
  const wanted = target.classes[fn.operandClass[seat]];
  if (fn.operandFlags[seat] & OperandFlag.Stack && kind !== LocationKind.Slot) {
    return `it is in ${locationName(target, location)}, but must be on the stack`;
  }
  if (kind === LocationKind.Register) {
    if (fn.operandValue[operand] === NONE && fn.operandFixed[seat] === index) return undefined;
    const fault = registerFault(subject, index, wanted) ?? partFault(subject, operand, index);
    if (fault !== undefined) return fault;
    const fixed = fn.operandFixed[seat];
    if (fixed === NONE ? isMember(index, wanted) : fixed === index) return undefined;
    const demand = fixed === NONE ? `class ${wanted.name}` : registerName(target, fixed);
    return `it is in ${registerName(target, index)}, but must be in ${demand}`;
  }
  if (kind === LocationKind.None) return 'it has no location';
  if (!(fn.operandFlags[seat] & (OperandFlag.Memory | OperandFlag.Stack)))
    return `it is in ${locationName(target, location)}, but needs a register`;
  return memoryOperandFault(subject, operand, seat, location);
}

function checkRemoved({ fn, allocation }: Subject, instruction: Instruction): void {
  if (!(fn.instructionFlags[instruction] & (InstructionFlag.Copy | InstructionFlag.Rematerializable))) {
    reject(fn, describeInstruction(fn, instruction), 'it is removed, but is neither a copy nor rematerialisable');
  }
  for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
    if (allocation.operandLocations[operand] === NONE) continue;
    reject(fn, describeOperand(fn, operand), 'it has a location, but its instruction is removed');
  }
}

/** The sum of the two commutable operands, so that either gives the other. */
function commutedPair({ fn }: Subject, instruction: Instruction): number {
  let sum = 0;
  for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
    if (fn.operandFlags[operand] & OperandFlag.Commutable) sum += operand;
  }
  return sum > 0 ? sum : reject(fn, describeInstruction(fn, instruction), 'it is commuted, but is not commutable');
}

function seatOf({ fn }: Subject, operand: Operand, pair: number): Operand {
  return pair !== NONE && fn.operandFlags[operand] & OperandFlag.Commutable ? pair - operand : operand;
}

function checkDefinition(subject: Subject, instruction: Instruction, definition: Operand, pair: number): void {
  const { fn, target } = subject;
  const locations = subject.allocation.operandLocations;
  const location = locations[definition];
  const first = fn.operandStart[instruction];
  const tied = fn.operandTie[definition] === NONE ? NONE : seatOf(subject, fn.operandTie[definition], pair);
  if (tied !== NONE && locations[tied] !== location) {
    const cause = `it is in ${locationName(target, location)}, but is tied to operand ${tied - first}`;
    reject(fn, describeOperand(fn, definition), `${cause}, which is in ${locationName(target, locations[tied])}`);
  }
  const units = unitsOfOperand(subject, definition);
  const early = fn.operandFlags[definition] & OperandFlag.EarlyClobber;
  for (let other = first; other < fn.operandStart[instruction + 1]; other++) {
    if (other === definition || other === tied) continue;
    const written = fn.operandFlags[other] & OperandFlag.Def;
    if (!written && !(early && fn.operandValue[other] !== NONE)) continue;
    if (!overlap(location, units, locations[other], unitsOfOperand(subject, other))) continue;
    const clash = `${describePlace(subject, definition)}, which operand ${other - first} ${written ? 'writes too' : 'reads'}`;
    reject(fn, describeOperand(fn, definition), `it ${written ? 'writes' : 'is an early clobber of'} ${clash}`);
  }
}

/** Members of groups are in registers, and of one bank, by the time that this is asked. */
function checkFollows(subject: Subject, instruction: Instruction, operand: Operand, before: Operand): void {
  const { fn, allocation } = subject;
  const bitOf = (member: Operand): number => bitOfRegister(locationIndex(allocation.operandLocations[member]));
  if (bitOf(operand) === bitOf(before) + unitsOfOperand(subject, before)) return;
  const leader = `operand ${before - fn.operandStart[instruction]}, which is in ${describePlace(subject, before)}`;
  reject(
    fn,
    describeOperand(fn, operand),
    `it is in ${describePlace(subject, operand)}, but must directly follow ${leader}`,
  );
}

function checkLate(subject: Subject, instruction: Instruction, use: Operand): void {
  const cause = destroyer(subject, instruction, subject.allocation.operandLocations[use], unitsOfOperand(subject, use));
  if (cause)
    reject(
      subject.fn,
      describeOperand(subject.fn, use),
      `it is read late, but ${cause} overwrites ${describePlace(subject, use)}`,
    );
}

function checkEmitted(subject: Subject, instruction: Instruction, pair: number): void {
  const { fn } = subject;
  const first = fn.operandStart[instruction];
  const end = fn.operandStart[instruction + 1];
  let inMemory = 0;
  for (let operand = first; operand < end; operand++) {
    const location = subject.allocation.operandLocations[operand];
    const fault = locationFault(subject, operand, seatOf(subject, operand, pair), location);
    if (fault !== undefined) reject(fn, describeOperand(fn, operand), fault);
    if (fn.operandFlags[operand] & OperandFlag.Late) checkLate(subject, instruction, operand);
    if (
      locationKind(location) === LocationKind.Register ||
      fn.operandFlags[operand] & (OperandFlag.Late | OperandFlag.Stack)
    )
      continue;
    if (!(fn.operandFlags[operand] & OperandFlag.Def) || fn.operandTie[operand] === NONE) inMemory++;
  }
  for (let operand = first; operand < end; operand++) {
    if (fn.operandFlags[operand] & OperandFlag.Def) checkDefinition(subject, instruction, operand, pair);
    const before = fn.operandFollows?.[operand] ?? NONE;
    if (before !== NONE) checkFollows(subject, instruction, operand, before);
  }
  if (inMemory > 1 && !(fn.instructionFlags[instruction] & InstructionFlag.ManyMemoryOperands)) {
    reject(fn, describeInstruction(fn, instruction), `${inMemory} operands are in memory, but only one may be`);
  }
}

export function checkOperands(subject: Subject): void {
  const { fn, allocation } = subject;
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    const fate = allocation.instructionFates[instruction];
    if (fate === InstructionFate.Removed) checkRemoved(subject, instruction);
    else if (fn.instructionFlags[instruction] & InstructionFlag.Copy) {
      reject(fn, describeInstruction(fn, instruction), 'a copy must be removed');
    } else if (fate === InstructionFate.Kept) checkEmitted(subject, instruction, NONE);
    else if (fate === InstructionFate.Commuted) checkEmitted(subject, instruction, commutedPair(subject, instruction));
    else reject(fn, describeInstruction(fn, instruction), `${fate} is not a fate`);
  }
}
