/**
 * Places the operands of a plain instruction in a bank of mixed widths so that the other values are sure to fit. It
 * stands in for the witness that such an instruction lacks. What holds its place at both points goes first, widest
 * first and each where it spoils the fewest wider places. That leaves, for every width at once, as much as any order
 * could, and the values that are only read and those that are only written then each pack into the rest.
 */
import { NONE, OperandFlag, registerAt, type Bank, type Instruction, type Operand, type Value } from '@spillway/ir';
import { lowestBit, withoutLowest, type Mask } from '@spillway/ir/internal';
import { snuggestPlaces } from '../places.js';
import { partnerOf } from '../prepare.js';
import type { RegisterFile } from './register-file.js';

interface Tenant {
  readonly value: Value;
  /** The place that would spare it a move. */
  readonly liked: Mask;
  readonly operands: Operand[];
}

function pack(file: RegisterFile, bank: Bank, tenants: Tenant[], among: Mask, registers: Int32Array): Mask {
  const widest = file.prepared.ranges.demand.widest[bank];
  let free = among;
  for (const { value, liked, operands } of tenants.sort((a, b) => file.unitsOf[b.value] - file.unitsOf[a.value])) {
    const places = snuggestPlaces(file.masks, free, file.unitsOf[value], widest);
    if (!places) throw new Error(`${file.prepared.fn.name}: no place for value ${value}, though the pressure fits`);
    const register = registerAt(bank, lowestBit(places & liked || places));
    free &= ~file.span(value, register);
    for (const operand of operands) registers[operand] = register;
  }
  return free;
}

/** Writes a register for each of `operands`, which are all that need one in the bank. */
export function packOperands(
  file: RegisterFile,
  instruction: Instruction,
  bank: Bank,
  operands: readonly Operand[],
  registers: Int32Array,
): void {
  const { fn, ranges } = file.prepared;
  const through: Tenant[] = [];
  const read: Tenant[] = [];
  const written: Tenant[] = [];
  /** Where each value can be read. */
  const holders = new Map<Value, Tenant>();
  function addHolder(value: Value, to: Tenant[]): Tenant {
    const tenant = { value, liked: file.current(value), operands: [] };
    holders.set(value, tenant);
    to.push(tenant);
    return tenant;
  }
  const isDefinition = (operand: Operand): boolean => (fn.operandFlags[operand] & OperandFlag.Def) !== 0;
  const uses = operands.filter((operand) => !isDefinition(operand));
  const present = uses.map((use) => fn.operandValue[use]);
  for (let left = file.held(bank); left; left = withoutLowest(left))
    present.push(file.holder[registerAt(bank, lowestBit(left))]);
  for (const value of new Set(present)) if (file.leavesAt[value] !== instruction + 1) addHolder(value, through);

  for (const definition of operands.filter(isDefinition)) {
    const value = fn.operandValue[definition];
    const partner = partnerOf(fn, instruction, definition);
    const source = partner === NONE ? NONE : fn.operandValue[partner];
    const tenant = { value, liked: file.wish(value) || file.current(source), operands: [definition] };
    (source === NONE ? written : through).push(tenant);
    if (source !== NONE && !holders.has(source)) holders.set(source, tenant);
  }
  for (const use of uses)
    (holders.get(fn.operandValue[use]) ?? addHolder(fn.operandValue[use], read)).operands.push(use);

  const rest = pack(file, bank, through, ranges.demand.usable[bank], registers);
  pack(file, bank, read, rest, registers);
  pack(file, bank, written, rest, registers);
}
