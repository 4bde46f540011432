import { locationIndex, locationKind, LocationKind, NONE, type Location } from '@spillway/ir';
import type { LoweredText } from '../parse/listing.js';
import { widthOf } from '../listing.js';
import { joinLine, splitLine, type LineParts } from '../write/line-parts.js';
import type { Slots } from '../write/slots.js';
import { valuesBoundBy, type Binding } from './binding.js';
import { dereferenced } from './expressions.js';

/** The most that DWARF can read from memory inside an expression on every target. */
const MAX_DEREFERENCE = 4;

/** DWARF operations in which a value's upper bits reach the lower bits of the result. */
const SEES_UPPER_BITS = /DW_OP_(shra?|div|mod|[lg][te]|eq|ne)\b/;

export interface TextBinding extends Binding {
  readonly parts: LineParts;
}

export function readBinding(lowered: LoweredText, line: number): TextBinding {
  const { listing } = lowered;
  const parts = splitLine(
    listing,
    line,
    listing.source.text.slice(listing.lines.start[line], listing.lines.operandsEnd[line]),
  );
  const variableAt = parts.opcode === 'DBG_VALUE' ? 2 : /^DBG_(VALUE_LIST|INSTR_REF)$/.test(parts.opcode) ? 0 : NONE;
  const [, offset = 0, size = Infinity] =
    /DW_OP_LLVM_fragment, (\d+), (\d+)/.exec(parts.operands[variableAt + 1]) ?? [];
  const variable = parts.operands[variableAt] ?? '';
  return {
    line,
    parts,
    values: valuesBoundBy(lowered, line),
    variable,
    firstBit: Number(offset),
    endBit: Number(offset) + Number(size),
  };
}

/** The debug instruction with its values in `locations`; without them, one that says that the variable is unknown. */
export function printBinding(
  { listing }: LoweredText,
  slots: Slots,
  { line, parts }: TextBinding,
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

/** A phi whose number MIR text leaves out. Its one value holds the result at the start of the block. */
export interface LostPhi extends Binding {
  readonly number: string;
}

export function printPhi(
  { listing, fn }: LoweredText,
  slots: Slots,
  { number, values: [value] }: LostPhi,
  location: Location,
): string {
  const { machine } = listing;
  const index = locationIndex(location);
  return locationKind(location) === LocationKind.Slot
    ? `DBG_PHI ${slots.name(index)}, ${number}, ${machine.table.classes[fn.valueClass[value]].size * 8}`
    : `DBG_PHI ${machine.viewOfClass(fn.valueClass[value]).names[index & 31]}, ${number}`;
}
