/**
 * Makes the branches of a junction agree. Each web that crosses in a register is pinned to one for the whole
 * junction: the one that it has at most of the junction's ends, if no other web has taken that. Every exit then moves
 * its values to their pins before the branch, and every entry moves them on from there.
 */
import {
  bankOfRegister,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  registerAt,
  registerLocation,
  type Block,
  type Register,
} from '@spillway/ir';
import { lowestBit, registerLimit, type Mask } from '@spillway/ir/internal';
import type { Junction } from '@spillway/spill-model';
import { relocateEntry, relocateExit, segmentEnd } from './borders.js';
import type { EdgeResolver } from './edges.js';
import type { RegisterFile } from './register-file.js';

function enteringInRegisters(
  { prepared: { ranges } }: RegisterFile,
  { entryRegister }: EdgeResolver,
  block: Block,
): number[] {
  const segments: number[] = [];
  for (let segment = ranges.firstSegment[block]; segment < ranges.entrySegmentEnd[block]; segment++) {
    if (entryRegister[segment] !== NONE) segments.push(segment);
  }
  return segments;
}

function choosePins(file: RegisterFile, edges: EdgeResolver, junction: Junction): Map<number, Register> {
  const { ranges, residency, flow, target } = file.prepared;
  const registerCount = registerLimit(target);
  const votes = new Map<number, number>();
  for (const block of junction.entries) {
    for (const segment of enteringInRegisters(file, edges, block)) {
      const key = residency.web[ranges.segmentValue[segment]] * registerCount + edges.entryRegister[segment];
      votes.set(key, (votes.get(key) ?? 0) + flow.frequency[block]);
    }
  }
  const pins = new Map<number, Register>();
  const open = file.masks.copy(junction.registers);
  const ranked = [...votes].sort((a, b) => b[1] - a[1]);
  for (const anyRegister of [false, true]) {
    for (const [key] of ranked) {
      const web = Math.floor(key / registerCount);
      const bank = bankOfRegister(key % registerCount);
      const choices =
        open[bank] &
        (anyRegister ? open[bank] & file.plan.open[bank] || file.masks.all : file.masks.of(key % registerCount));
      if (pins.has(web) || !choices) continue;
      pins.set(web, registerAt(bank, lowestBit(choices)));
      open[bank] &= ~(choices & -choices);
    }
  }
  return pins;
}

function settleExit(
  file: RegisterFile,
  edges: EdgeResolver,
  junction: Junction,
  block: Block,
  locations: Int32Array,
): void {
  const { fn, ranges } = file.prepared;
  const { exitRegister } = edges;
  const departures = new Map<number, Register>();
  const open = file.masks.copy(ranges.demand.usable);
  function depart(segment: number, register: Register): void {
    departures.set(segment, register);
    open[bankOfRegister(register)] &= ~file.masks.of(register);
  }
  function place(segment: number, allowed: (bank: number) => Mask, onlyInPlace: boolean): void {
    const current = exitRegister[segment];
    if (departures.has(segment) || current === NONE) return;
    const bank = bankOfRegister(current);
    const choices = open[bank] & allowed(bank);
    if (choices & file.masks.of(current)) depart(segment, current);
    else if (!onlyInPlace) depart(segment, registerAt(bank, lowestBit(choices & file.plan.open[bank] || choices)));
  }

  for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
    if (!ranges.borders.noPlace[edge]) continue;
    for (const segment of enteringInRegisters(file, edges, fn.edgeTarget[edge]))
      depart(edges.sourceOn(edge, segment), edges.entryRegister[segment]);
  }
  // The branch's operands count as leaving the block in their registers, so that one parallel move serves all.
  const branch = fn.instructionStart[block + 1] - 1;
  const operands: number[] = [];
  for (let operand = fn.operandStart[branch]; operand < fn.operandStart[branch + 1]; operand++) {
    if (fn.operandValue[operand] === NONE || locationKind(locations[operand]) !== LocationKind.Register) continue;
    exitRegister[ranges.operandSegment[operand]] = locationIndex(locations[operand]);
    operands.push(operand);
  }
  for (const operand of operands) place(ranges.operandSegment[operand], (bank) => junction.registers[bank], false);
  for (const onlyInPlace of [true, false]) {
    for (let segment = ranges.firstSegment[block], end = segmentEnd(file, block); segment < end; segment++)
      place(segment, () => file.masks.all, onlyInPlace);
  }
  relocateExit(file, edges, block, departures, file.masks.array(open.length));
  for (const operand of operands) locations[operand] = registerLocation(exitRegister[ranges.operandSegment[operand]]);
}

export function settleJunction(
  file: RegisterFile,
  edges: EdgeResolver,
  junction: Junction,
  locations: Int32Array,
): void {
  const { ranges, residency } = file.prepared;
  const pins = choosePins(file, edges, junction);
  if (pins.size === 0) return;
  for (const block of junction.entries) {
    const segments = enteringInRegisters(file, edges, block);
    relocateEntry(
      file,
      edges,
      block,
      new Map(segments.map((segment) => [segment, pins.get(residency.web[ranges.segmentValue[segment]]) ?? NONE])),
    );
  }
  for (const block of junction.exits) settleExit(file, edges, junction, block, locations);
}
