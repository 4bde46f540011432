/** Holds each edit to what the target can emit, and to the places where code can go. */
import {
  edgeSite,
  endSite,
  InstructionFlag,
  NONE,
  registerName,
  siteCount,
  type Edit,
  type Operand,
  type Register,
} from '@spillway/ir';
import { describeInstruction, mapOwned, ownerOf } from '@spillway/ir/internal';
import { reject } from './errors.js';
import { slotFault } from './legal-memory.js';
import { isMember, partFault, registerFault } from './legal-registers.js';
import { describeEdit, inputOf, onlyDefinition, onlyUse, type Subject } from './subject.js';
import { unitsOfOperand } from './units.js';

export function checkShape({ fn, allocation }: Subject): void {
  const { editStart, edits } = allocation;
  const sites = siteCount(fn);
  let fits =
    allocation.operandLocations.length === fn.operandStart[fn.instructionCount] &&
    allocation.instructionFates.length === fn.instructionCount &&
    editStart.length === sites + 1 &&
    editStart[0] === 0 &&
    editStart[sites] === edits.length;
  for (let site = 0; fits && site < sites; site++) fits = editStart[site] <= editStart[site + 1];
  if (!fits) reject(fn, 'allocation', "its columns do not match the function's operands, instructions and sites");
  const fixed = allocation.slots.flatMap((slot) => slot.fixed ?? []);
  if (fixed.length > 1 && new Set(fixed).size < fixed.length)
    reject(fn, 'allocation', 'two of its slots are the same fixed slot');
}

function repeatedOperandFault(subject: Subject, operand: Operand, register: Register): string | undefined {
  const { fn, target } = subject;
  const wanted = target.classes[fn.operandClass[operand]];
  const fault = registerFault(subject, register, wanted) ?? partFault(subject, operand, register);
  if (fault !== undefined || isMember(register, wanted) || fn.operandFixed[operand] === register) return fault;
  return `${registerName(target, register)} is not in class ${wanted.name}`;
}

function repetitionFault(subject: Subject, edit: Edit & { kind: 'rematerialize' }, index: number): string | undefined {
  const { fn, allocation } = subject;
  const { instruction, to } = edit;
  const flags = fn.instructionFlags[instruction];
  if (flags === undefined) return `instruction ${instruction} does not exist`;
  if (!(flags & InstructionFlag.Rematerializable))
    return `${describeInstruction(fn, instruction)} is not rematerialisable`;
  if (edit.keepFlags && flags & InstructionFlag.WritesFlags && !(flags & InstructionFlag.HasFlagSafeForm)) {
    return `${describeInstruction(fn, instruction)} has no form that keeps the flags`;
  }
  const fault = repeatedOperandFault(subject, onlyDefinition(fn, instruction), to);
  if (fault !== undefined || onlyUse(fn, instruction) === NONE) return fault;
  if (unitsOfOperand(subject, onlyUse(fn, instruction)) !== unitsOfOperand(subject, onlyDefinition(fn, instruction))) {
    return `the input and the result of ${describeInstruction(fn, instruction)} differ in their units`;
  }
  if (inputOf(fn, instruction) !== NONE) {
    const opensSite = allocation.editStart[ownerOf(allocation.editStart, index)] === index;
    const previous = opensSite ? undefined : allocation.edits[index - 1];
    if (previous?.kind !== 'rematerialize' || previous.to !== to) {
      return `the input of ${describeInstruction(fn, instruction)} is not rematerialised into its register just before`;
    }
  }
  return repeatedOperandFault(subject, onlyUse(fn, instruction), to);
}

function editFault(subject: Subject, edit: Edit, index: number): string | undefined {
  if (edit.kind === 'rematerialize') return repetitionFault(subject, edit, index);
  const carried = subject.target.classes[edit.registerClass];
  if (carried === undefined) return `class ${edit.registerClass} does not exist`;
  const { canSwap, name } = subject.target.banks[carried.bank];
  if (edit.kind === 'swap' && !canSwap) return `bank ${name} cannot swap`;
  return (
    (edit.kind === 'reload' ? slotFault(subject, edit.from, carried) : registerFault(subject, edit.from, carried)) ??
    (edit.kind === 'store' ? slotFault(subject, edit.to, carried) : registerFault(subject, edit.to, carried))
  );
}

function requireEmpty(subject: Subject, site: number, cause: string): void {
  const { editStart } = subject.allocation;
  if (editStart[site] < editStart[site + 1]) reject(subject.fn, describeEdit(subject, editStart[site]), cause);
}

export function checkEdits(subject: Subject): void {
  const { fn, allocation } = subject;
  for (let index = 0; index < allocation.edits.length; index++) {
    const fault = editFault(subject, allocation.edits[index], index);
    if (fault !== undefined) reject(fn, describeEdit(subject, index), fault);
  }
  for (let block = 0; block < fn.blockCount; block++) {
    const last = fn.instructionStart[block + 1] - 1;
    if (last >= fn.instructionStart[block] && fn.instructionFlags[last] & InstructionFlag.Terminator) {
      requireEmpty(subject, endSite(fn, block), 'nothing can follow a terminator');
    }
  }
  if (fn.instructionFlags[0] & InstructionFlag.Entries) {
    for (const site of [0, ...mapOwned(fn.edgeStart, 0, (edge) => edgeSite(fn, edge))])
      requireEmpty(subject, site, 'no code runs before an entry');
  }
  for (let edge = 0; edge < fn.edgeTarget.length; edge++) {
    if (fn.edgeUnsplittable[edge]) requireEmpty(subject, edgeSite(fn, edge), 'the edge cannot be split');
  }
}
