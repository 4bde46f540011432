import { endSite, InstructionFlag, NONE, registerAt, slotLocation, type Block } from '@spillway/ir';
import { lowestBit } from '@spillway/ir/internal';
import { Saved } from '@spillway/spill-model';
import type { EdgeResolver } from './edges.js';
import { startSite } from './edit-log.js';
import type { InstructionScanner } from './instructions.js';
import type { RegisterFile } from './register-file.js';

/** A value without a plan stays where a predecessor left it, if it can. */
function placeUnplanned(file: RegisterFile, edges: EdgeResolver, block: Block, segment: number): void {
  const { ranges } = file.prepared;
  const value = ranges.segmentValue[segment];
  const bank = file.bankOf(value);
  let inherited = file.masks.none;
  for (let link = ranges.sourceStart[segment]; link < ranges.sourceStart[segment + 1]; link++) {
    const register = edges.exitRegister[ranges.sourceSegment[link]];
    if (register !== NONE) inherited |= file.masks.of(register);
  }
  const point = ranges.demand.bankBase[bank] + ranges.demand.firstPoint[block];
  const free = file.placesFor(value, file.free[bank]);
  file.put(value, registerAt(bank, file.pick(value, bank, free & inherited || free, point)));
}

function placeEntering(file: RegisterFile, edges: EdgeResolver, block: Block, units: number): void {
  const { firstSegment, entrySegmentEnd, segmentValue } = file.prepared.ranges;
  const { stretches } = file;
  const { atEntry } = stretches;
  let allPlanned = true;
  for (let segment = firstSegment[block], end = entrySegmentEnd[block]; segment < end; segment++) {
    const stretch = atEntry[segment];
    if (stretch === NONE || stretches.units[stretch] !== units) continue;
    const value = segmentValue[segment];
    const bank = stretches.bank[stretch];
    file.stretchOf[value] = stretch;
    const wish = file.wish(value) & file.placesFor(value, file.free[bank]);
    if (wish) file.put(value, registerAt(bank, lowestBit(wish)));
    else allPlanned = false;
  }
  for (let segment = firstSegment[block]; !allPlanned && segment < entrySegmentEnd[block]; segment++) {
    const value = segmentValue[segment];
    if (atEntry[segment] !== NONE && file.unitsOf[value] === units && file.registerOf[value] === NONE)
      placeUnplanned(file, edges, block, segment);
  }
}

function enterBlock(file: RegisterFile, edges: EdgeResolver, block: Block): void {
  const { fn, ranges, residency } = file.prepared;
  const { atEntry } = file.stretches;
  const first = ranges.firstSegment[block];
  const end = ranges.entrySegmentEnd[block];
  // Widest first, they are sure to find places.
  for (let units = file.widest; units > 0; units >>= 1) placeEntering(file, edges, block, units);
  for (let segment = first; segment < end; segment++) {
    const value = ranges.segmentValue[segment];
    if (atEntry[segment] === NONE) continue;

    const from = (edges.entryRegister[segment] = file.registerOf[value]);
    if (residency.saved[segment] === Saved.Within) {
      file.log.add('store', fn.valueClass[value], from, residency.slotOf[value]);
    }
  }
  for (let segment = first; residency.transferSlots.size > 0 && segment < end; segment++) {
    const transfer = residency.transferSlots.get(segment);
    if (transfer === undefined) continue;
    const value = ranges.segmentValue[segment];
    file.mover.add(slotLocation(transfer), slotLocation(residency.slotOf[value]), fn.valueClass[value]);
    file.runMovesAroundHeld(file.bankOf(value));
  }
}

/** Scans one block, starting from the plan's registers, and leaves the file empty. */
export function scanBlock(file: RegisterFile, scanner: InstructionScanner, edges: EdgeResolver, block: Block): void {
  const { fn, ranges, residency } = file.prepared;
  const start = fn.instructionStart[block];
  const end = fn.instructionStart[block + 1];
  const terminated = start < end && (fn.instructionFlags[end - 1] & InstructionFlag.Terminator) !== 0;
  file.frameless = residency.frameless[block] === 1;
  file.log.goTo(startSite(fn, block));
  enterBlock(file, edges, block);
  for (
    let instruction = start, point = ranges.demand.firstPoint[block] + 1;
    instruction < end;
    instruction++, point += 2
  ) {
    if (terminated && instruction === end - 1) {
      file.log.goTo(instruction);
      edges.storeBeforeExit(block);
    }
    scanner.scan(instruction, point, instruction + 1 < end ? instruction + 1 : endSite(fn, block));
  }
  if (!terminated) {
    file.log.goTo(endSite(fn, block));
    edges.storeBeforeExit(block);
  }
  for (
    let segment = ranges.firstSegment[block];
    segment < ranges.segmentCount && ranges.segmentBlock[segment] === block;
    segment++
  ) {
    edges.exitRegister[segment] = file.registerOf[ranges.segmentValue[segment]];
    file.release(ranges.segmentValue[segment]);
  }
}
