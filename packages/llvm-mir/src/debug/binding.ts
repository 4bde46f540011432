import { locationIndex, locationKind, LocationKind, NONE, type Location, type Value } from '@spillway/ir';
import type { Lowered } from '../lower/lower.js';
import { widthOf } from '../parse/listing.js';
import { joinLine, splitLine, type LineParts } from '../write/line-parts.js';
import type { Slots } from '../write/slots.js';
import { dereferenced } from './expressions.js';

/** The most that DWARF can read from memory inside an expression on every target. */
const MAX_DEREFERENCE = 4;

/** DWARF operations in which a value's upper bits reach the lower bits of the result. */
const SEES_UPPER_BITS = /DW_OP_(shra?|div|mod|[lg][te]|eq|ne)\b/;

/** What a debug instruction says: that a source variable, or a range of its bits, follows from some values. */
export interface Binding {
  readonly line: number;
  readonly parts: LineParts;
  /** One for each register operand; `NONE` where the allocator does not keep all of its bytes. */
  readonly values: readonly Value[];
  /** Empty for a `DBG_PHI` or a label. */
  readonly variable: string;
  readonly firstBit: number;
  readonly endBit: number;
}

export function readBinding({ listing, values, fn }: Lowered, line: number): Binding {
  const { lines, source, machine, mentions } = listing;
  const parts = splitLine(listing, line, source.text.slice(lines.start[line], lines.operandsEnd[line]));
  const own: Value[] = [];
  for (let mention = lines.mentionStart[line]; mention < lines.mentionStart[line + 1]; mention++) {
    const value = values.mentionValue[mention];
    const end = machine.views[mentions.view[mention]].offset + widthOf(listing, mention);
    const isWhole = value !== NONE && machine.table.classes[fn.valueClass[value]].size >= end;
    own.push(isWhole ? value : NONE);
  }
  const variableAt = parts.opcode === 'DBG_VALUE' ? 2 : /^DBG_(VALUE_LIST|INSTR_REF)$/.test(parts.opcode) ? 0 : NONE;
  const [, offset = 0, size = Infinity] =
    /DW_OP_LLVM_fragment, (\d+), (\d+)/.exec(parts.operands[variableAt + 1]) ?? [];
  const variable = parts.operands[variableAt] ?? '';
  return { line, parts, values: own, variable, firstBit: Number(offset), endBit: Number(offset) + Number(size) };
}

export function overlap(a: Binding, b: Binding): boolean {
  return a.variable === b.variable && a.firstBit < b.endBit && b.firstBit < a.endBit;
}

/** The debug instruction with its values in `locations`; without them, one that says that the variable is unknown. */
export function printBinding(
  { listing }: Lowered,
  slots: Slots,
  { line, parts }: Binding,
  locations: readonly Location[] | undefined,
): string {
  const { lines, mentions, machine } = listing;
  const operands = [...parts.operands];
  // In an expression of several inputs, llc reads a whole word from a slot, whatever lies beside a narrower value.
  if (
    parts.opcode === 'DBG_INSTR_REF' &&
    operands.length > 3 &&
    slots.infos.length > 0 &&
    SEES_UPPER_BITS.test(operands[1])
  ) {
    const fragment = /DW_OP_LLVM_fragment[^)]*/.exec(operands[1])?.[0] ?? '';
    return joinLine({
      ...parts,
      opcode: 'DBG_VALUE',
      operands: ['$noreg', '$noreg', operands[0], `!DIExpression(${fragment})`],
    });
  }
  for (let mention = lines.mentionStart[line], index = 0; mention < lines.mentionStart[line + 1]; mention++, index++) {
    const position = mentions.position[mention];
    const location = locations?.[index] ?? NONE;
    const view = machine.views[mentions.view[mention]];
    const width = widthOf(listing, mention);
    operands[position] = '$noreg';
    if (locationKind(location) === LocationKind.Register) {
      const bit = locationIndex(location) & 31;
      const whole = view.offset === 0 ? `$${machine.table.banks[view.bank].registers[bit]}` : '$noreg';
      operands[position] = view.names[bit] || whole;
    } else if (locationKind(location) !== LocationKind.Slot || view.offset > 0) {
      continue;
    } else if (parts.opcode === 'DBG_PHI') {
      operands[position] = slots.name(locationIndex(location));
      operands.push(String(width * 8));
    } else if (parts.opcode === 'DBG_VALUE' && operands.length === 4) {
      operands[position] = slots.name(locationIndex(location));
      // A second operand of 0 makes the location a memory one. If it was already, the slot holds the address.
      if (operands[1] === '0') operands[3] = dereferenced(operands[3]);
      operands[1] = '0';
    } else if (parts.opcode === 'DBG_VALUE_LIST' && width <= MAX_DEREFERENCE && /stack_value/.test(operands[1])) {
      operands[position] = slots.name(locationIndex(location));
      const argument = new RegExp(`DW_OP_LLVM_arg, ${position - 2}\\b`, 'g');
      operands[1] = operands[1].replace(argument, `$&, DW_OP_deref_size, ${width}`);
    }
  }
  return joinLine({ ...parts, operands });
}

export function printPhi(
  { listing, fn }: Lowered,
  slots: Slots,
  { number, value }: { readonly number: string; readonly value: Value },
  location: Location,
): string {
  const { machine } = listing;
  const index = locationIndex(location);
  return locationKind(location) === LocationKind.Slot
    ? `DBG_PHI ${slots.name(index)}, ${number}, ${machine.table.classes[fn.valueClass[value]].size * 8}`
    : `DBG_PHI ${machine.viewOfClass(fn.valueClass[value]).names[index & 31]}, ${number}`;
}
