/**
 * Proves that every use finds its value.
 *
 * The lattice: at each point, each location holds the set of values whose current content it has. At the entry all sets
 * are empty, and where paths meet they are intersected.
 *
 *   definition of v in L    v leaves every set, and L holds only v
 *   clobber of L            L holds nothing
 *   copy or phi d = s       d is in exactly the sets that s is in; no code runs
 *   move, store, reload     the destination holds what the source holds, less the values wider than the edit
 *   constant                is a location that is never written. It holds the values that its instruction defined
 *   rematerialisation       a move from that location
 *   safepoint               a reference leaves every location that the stack map does not list
 *
 * A value of several units makes a claim for each, so an edit of any width carries just what lies in its units.
 *
 * Under these rules a claim "L holds v" after a step rests on exactly one claim before it. So the sets are never built:
 * each use's claim is followed backwards along every path until it meets the definition. A claim that was met before
 * is proved or being proved, which ends loops. Dead values cost nothing, and a claim goes from one write that concerns
 * it to the next in logarithmic time, however much code lies between.
 */
import { firstAtLeast, groupByKey, IntList, ints, type Groups } from '@spillway/arrays';
import {
  editDestination,
  homeLocation,
  InstructionFate,
  InstructionFlag,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  type Instruction,
  type Location,
  type Value,
} from '@spillway/ir';
import { unitSize } from '@spillway/ir/internal';
import { ClaimSet } from './claim-set.js';
import { Constants } from './constants.js';
import { AllocationError } from './errors.js';
import { rejectNarrowEdit, rejectStaleReference, rejectWrongContent, type Need } from './explain.js';
import { OwnSlots } from './own-slots.js';
import { SlotOwners } from './slot-owners.js';
import type { MapEntries } from './stack-maps.js';
import { inputOf, isPlainConstant, onlyDefinition, sizeOfValue, type Subject } from './subject.js';
import { NODE_START, type Timeline } from './timeline.js';
import { endOf, isRegister, locationOfUnit, MOST_UNITS, unitWithin, writesAsSource } from './units.js';

const UNIT_BITS = 31 - Math.clz32(MOST_UNITS);
const UNIT_MASK = MOST_UNITS - 1;

function keyOf(value: Value, unit: number, offset: number): number {
  return (((value << UNIT_BITS) | unit) << UNIT_BITS) | offset;
}

class Prover {
  // The claim in hand: the first `width` bytes of one `unit` of `value` are in `location` just before `position`; in
  // memory, `offset` units from its start. A value from `valueCount` up stands for the result of the constant
  // instruction that much further on.
  private value: Value = NONE;
  private location: Location = NONE;
  private unit = 0;
  private offset = 0;
  private width = 0;
  private position = 0;
  /** The writes that concern the claim and lie nearest to it in the timeline, or `NONE` and the timeline's length. */
  private previousWrite = NONE;
  private nextWrite = 0;

  private use: Need = NONE;
  private units = 1;
  private bank = 0;
  private readonly unitSizes: readonly number[];
  private readonly pending = new IntList();
  private readonly seen: ClaimSet;
  private readonly constants: Constants;
  private readonly slotOwners: SlotOwners | undefined;
  private readonly phisOfValue: Groups;
  private readonly inputFrom: Int32Array;

  constructor(
    private readonly subject: Subject,
    private readonly timeline: Timeline,
    private readonly maps: MapEntries,
    private readonly ownSlots: OwnSlots | undefined,
  ) {
    const { fn } = subject;
    this.unitSizes = subject.target.banks.map((_, bank) => unitSize(subject.target, bank));
    this.seen = new ClaimSet(timeline.length);
    this.constants = new Constants(subject);
    this.slotOwners = fn.returnsTwice ? new SlotOwners(subject) : undefined;
    this.phisOfValue = groupByKey(fn.phiValue, fn.phiValue.length > 0 ? fn.valueCount : 0);
    this.inputFrom = ints(fn.blockCount);
  }

  prove(use: Need, value: Value, place: Location, position: number): void {
    const { pending } = this;
    const { fn, target } = this.subject;
    const { bank, units = 1 } = target.classes[fn.valueClass[value]];
    this.use = use;
    this.bank = bank;
    this.units = units;
    this.postponeWhole(value, place, position);
    while (pending.length > 0) {
      this.position = pending.pop();
      this.width = pending.pop();
      this.location = pending.pop();
      const key = pending.pop();
      this.offset = key & UNIT_MASK;
      this.unit = (key >> UNIT_BITS) & UNIT_MASK;
      this.value = key >> (2 * UNIT_BITS);
      while (this.step());
    }
  }

  /** The bytes that a value has in one of its units: none or fewer if it ends before. */
  private widthOf(value: Value, unit: number): number {
    const size = this.unitSizes[this.bank];
    return Math.min(size, sizeOfValue(this.subject, value) - unit * size);
  }

  private postpone(key: number, location: Location, width: number, position: number): void {
    const { pending } = this;
    pending.push(key);
    pending.push(location);
    pending.push(width);
    pending.push(position);
  }

  private postponeWhole(value: Value, place: Location, position: number): void {
    for (let unit = this.units - 1; unit >= 0; unit--) {
      const width = this.widthOf(value, unit);
      const key = keyOf(value, unit, isRegister(place) ? 0 : unit);
      if (width > 0) this.postpone(key, locationOfUnit(place, unit), width, position);
    }
  }

  /** Takes the claim back past one write, or out of its node. Returns false when nothing is left of it. */
  private step(): boolean {
    const { timeline, value, location } = this;
    const { valueCount } = this.subject.fn;
    const kind = locationKind(location);
    if (value >= valueCount && kind === LocationKind.Home) {
      return locationIndex(location) === value - valueCount && this.offset === this.unit ? false : this.fail();
    }
    if (kind === LocationKind.Slot && value < valueCount)
      this.slotOwners?.record(locationIndex(location), this.offset, value);
    this.previousWrite = NONE;
    this.nextWrite = timeline.length;
    const valueWrite = value < valueCount ? this.findWrites(timeline.keyOfValue(value)) : NONE;
    const locationWrite = kind === LocationKind.Home ? NONE : this.findWrites(timeline.keyOfLocation(location));
    const canMove = kind !== LocationKind.Home && this.isReference();
    if (canMove) this.findWrites(timeline.safepointKey);
    const write = this.previousWrite;
    const node = timeline.nodeAt[this.position - 1];
    if (write < timeline.nodeStart[node]) return this.leaveNode(node);
    const event = timeline.events[write];
    this.position = write;
    if (event === NODE_START) return this.enterPredecessors(node, true);
    if (event < 0) return this.isNew() && this.undoEdit(~event);
    if (canMove && valueWrite !== write && locationWrite !== write) return this.undoSafepoint(event);
    return this.undoInstruction(event, valueWrite === write, locationWrite === write);
  }

  /** Narrows `previousWrite` and `nextWrite` by one key's writes, and returns its last one before the claim. */
  private findWrites(key: number): number {
    const { start, members } = this.timeline.writes;
    const next = firstAtLeast(members, start[key], start[key + 1], this.position);
    if (next < start[key + 1] && members[next] < this.nextWrite) this.nextWrite = members[next];
    if (next === start[key]) return NONE;
    if (members[next - 1] > this.previousWrite) this.previousWrite = members[next - 1];
    return members[next - 1];
  }

  private isReference(): boolean {
    const { valueIsReference, valueCount } = this.subject.fn;
    return valueIsReference !== undefined && this.value < valueCount && valueIsReference[this.value] !== 0;
  }

  private undoSafepoint(safepoint: Instruction): boolean {
    if (this.offset === 0 && this.maps.get(safepoint)?.has(this.location)) return this.isNew();
    return rejectStaleReference(this.subject, this.use, safepoint, this.location);
  }

  private isNew(): boolean {
    return this.seen.add(this.position, keyOf(this.value, this.unit, this.offset), this.location, this.width);
  }

  private leaveNode(node: number): boolean {
    const { shortcuts, nodeAt, length } = this.timeline;
    const after = this.previousWrite === NONE ? NONE : shortcuts.rank[nodeAt[this.previousWrite]];
    const before = this.nextWrite === length ? length : shortcuts.rank[nodeAt[this.nextWrite]];
    const top = shortcuts.climb(node, after, before);
    this.position = this.timeline.nodeStart[top];
    if (top === 0) return this.fail();
    if (!shortcuts.isQuiet(top, after, before)) return this.enterPredecessors(top, false);
    if (!this.isNew()) return false;
    this.position = this.timeline.nodeEnd[this.timeline.graph.dominator[top]];
    return true;
  }

  private enterPredecessors(node: number, throughPhi: boolean): false {
    if ((!throughPhi && this.isInOwnSlot()) || !this.isNew()) return false;
    const { timeline } = this;
    if (throughPhi) this.readPhiInputs(node);
    const { start, members } = timeline.graph.predecessors;
    for (let index = start[node]; index < start[node + 1]; index++) {
      const value = throughPhi ? this.inputFrom[timeline.blockOf(members[index])] : this.value;
      this.postpone(keyOf(value, this.unit, this.offset), this.location, this.width, timeline.nodeEnd[members[index]]);
    }
    return false;
  }

  private isInOwnSlot(): boolean {
    const { ownSlots, subject, value, location } = this;
    if (!ownSlots || locationKind(location) !== LocationKind.Slot || value >= subject.fn.valueCount) return false;
    return (
      !this.isReference() &&
      this.offset === this.unit &&
      this.width === this.widthOf(value, this.unit) &&
      ownSlots.covers(location, value, (position) => this.postponeWhole(value, location, position))
    );
  }

  private readPhiInputs(block: number): void {
    const { fn } = this.subject;
    const { start, members } = this.phisOfValue;
    const phi = members[firstAtLeast(members, start[this.value], start[this.value + 1], fn.phiStart[block])];
    for (let input = fn.phiInputStart[phi]; input < fn.phiInputStart[phi + 1]; input++) {
      this.inputFrom[fn.phiInputBlock[input]] = fn.phiInputValue[input];
    }
  }

  private undoEdit(index: number): boolean {
    const edit = this.subject.allocation.edits[index];
    if (edit.kind === 'rematerialize') {
      this.offset = unitWithin(editDestination(edit), this.location, 0);
      this.location = this.constants.madeBy(index);
      return true;
    }
    const backwards = writesAsSource(this.subject, edit, this.location);
    const unit = unitWithin(endOf(edit, backwards), this.location, this.offset);
    const { bank, size } = this.subject.target.classes[edit.registerClass];
    const carried = Math.min(this.unitSizes[bank], size - unit * this.unitSizes[bank]);
    // The units of another bank begin at other bytes.
    if (carried < this.width || (unit > 0 && bank !== this.bank)) {
      rejectNarrowEdit(this.subject, this.use, index, this.unit * this.unitSizes[this.bank] + this.width);
    }
    this.location = locationOfUnit(endOf(edit, !backwards), unit);
    this.offset = isRegister(this.location) ? 0 : unit;
    return true;
  }

  private undoInstruction(instruction: Instruction, definesValue: boolean, writesLocation: boolean): boolean {
    const { fn, allocation } = this.subject;
    if (definesValue && writesLocation) {
      for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
        if (!(fn.operandFlags[operand] & OperandFlag.Def) || fn.operandValue[operand] !== this.value) continue;
        const place = allocation.operandLocations[operand];
        if (locationOfUnit(place, this.unit) === this.location && (isRegister(place) || this.offset === this.unit))
          return false;
      }
    } else if (fn.instructionFlags[instruction] & InstructionFlag.Copy) {
      if (!this.isNew()) return false;
      this.value = inputOf(fn, instruction);
      if (this.value === NONE) return false;
      this.width = Math.min(this.width, this.widthOf(this.value, this.unit));
      return this.width > 0;
    } else if (locationKind(this.location) === LocationKind.Home) {
      if (this.constants.instructionOf(this.location) === instruction && this.offset === this.unit)
        return this.undoConstant(instruction);
    } else if (isPlainConstant(fn, instruction)) {
      // Every run of a constant instruction gives the same, so the value and the location need not come from one run.
      if (definesValue) this.value = fn.valueCount + instruction;
      else {
        this.offset = unitWithin(
          allocation.operandLocations[onlyDefinition(fn, instruction)],
          this.location,
          this.offset,
        );
        this.location = homeLocation(instruction);
      }
      return true;
    }
    if (writesLocation) this.position++;
    return this.fail();
  }

  private undoConstant(instruction: Instruction): boolean {
    const { fn } = this.subject;
    this.location = this.constants.inputOf(this.location);
    if (this.location === NONE) return false;
    this.value = inputOf(fn, instruction);
    this.unit = this.offset = 0;
    this.width = this.widthOf(this.value, 0);
    return true;
  }

  private fail(): never {
    return rejectWrongContent(this.subject, this.timeline, this.constants, this.use, this.location, this.position);
  }
}

function proveUses(subject: Subject, timeline: Timeline, maps: MapEntries, ownSlots?: OwnSlots): void {
  const { fn, allocation } = subject;
  const prover = new Prover(subject, timeline, maps, ownSlots);
  for (let position = 0; position < timeline.length; position++) {
    const event = timeline.events[position];
    if (event < 0 || event === NODE_START || allocation.instructionFates[event] === InstructionFate.Removed) continue;
    for (let operand = fn.operandStart[event]; operand < fn.operandStart[event + 1]; operand++) {
      if (fn.operandFlags[operand] & OperandFlag.Def || timeline.evident[operand]) continue;
      const value = fn.operandValue[operand];
      if (value !== NONE) prover.prove(operand, value, allocation.operandLocations[operand], position);
    }
    if (maps.size === 0) continue;
    for (const entry of maps.get(event)?.values() ?? []) prover.prove(entry, entry.value, entry.location, position);
  }
}

export function checkDataFlow(subject: Subject, timeline: Timeline, maps: MapEntries): void {
  if (subject.fn.returnsTwice) return proveUses(subject, timeline, maps);
  try {
    proveUses(subject, timeline, maps, new OwnSlots(timeline, subject.allocation.slots.length));
  } catch (error) {
    if (!(error instanceof AllocationError)) throw error;
    // What failed may be a claim that no use needs. Only the full walk can tell, and name the use.
    proveUses(subject, timeline, maps);
  }
}
