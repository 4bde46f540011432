import { bytes, firstAtLeast, groupByKey } from '@spillway/arrays';
import {
  edgeSite,
  endSite,
  LocationKind,
  locationKind,
  NONE,
  type Allocation,
  type Block,
  type Instruction,
  type Location,
  type MachineFunction,
  type Target,
  type Value,
} from '@spillway/ir';
import { flowGraph } from '@spillway/ir/internal';
import { intersect, type Snapshot } from './holdings.js';
import { Tracker } from './tracker.js';

/**
 * Sees the state after an instruction's edits and before the instruction. `locationOf` gives a register, a slot or
 * `NONE`, and keeps to its answer while that stays true. `changed` has the chosen values whose answer differs from that
 * at the instruction before; at a block's first instruction, all that have a location.
 */
export type LocationVisitor = (
  instruction: Instruction,
  changed: readonly Value[],
  locationOf: (value: Value) => Location,
) => void;

/** What holds at the start of each reachable block, on every path. */
function findEntryStates(fn: MachineFunction, tracker: Tracker): (Snapshot | undefined)[] {
  const { holdings } = tracker;
  const { order, place } = flowGraph(fn.blockCount, fn.edgeStart, fn.edgeTarget);
  const { start, members } = groupByKey(fn.phiInputBlock, fn.blockCount);
  const inputsAlong = (from: Block, to: Block): Int32Array => {
    const first = firstAtLeast(members, start[from], start[from + 1], fn.phiInputStart[fn.phiStart[to]]);
    return members.subarray(first, first + fn.phiStart[to + 1] - fn.phiStart[to]);
  };
  const states = new Array<Snapshot | undefined>(fn.blockCount);
  const stale = bytes(order.length);
  states[0] = holdings.save();
  stale[0] = 1;
  const nextStale = (from: number): number => {
    const next = stale.indexOf(1, from);
    return next === NONE ? stale.indexOf(1) : next;
  };
  for (let index = 0; index !== NONE; index = nextStale(index + 1)) {
    const block = order[index];
    stale[index] = 0;
    holdings.restore(states[block] as Snapshot);
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      tracker.runEdits(instruction);
      tracker.runInstruction(instruction);
    }
    tracker.runEdits(endSite(fn, block));
    const atEnd = holdings.save();
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      const to = fn.edgeTarget[edge];
      holdings.restore(atEnd);
      tracker.runEdits(edgeSite(fn, edge));
      tracker.runPhis(to, inputsAlong(block, to));
      const known = states[to];
      const met = known ? intersect(known, holdings.save()) : holdings.save();
      if (met.length === known?.length) continue;
      states[to] = met;
      stale[place[to]] = 1;
    }
  }
  return states;
}

/** A slot outlasts a register, and a debugger can still read it from inside a call. */
function mostLasting(locations: readonly Location[]): Location {
  const ofKind = (kind: LocationKind): Location | undefined => locations.find((each) => locationKind(each) === kind);
  return ofKind(LocationKind.Slot) ?? ofKind(LocationKind.Register) ?? NONE;
}

/**
 * For debug information: says where the chosen values are, for as long as any location has them, even past their last
 * use. Visits every instruction of the reachable blocks in numbering order, removed ones too.
 */
export function locateValues(
  fn: MachineFunction,
  target: Target,
  allocation: Allocation,
  values: Iterable<Value>,
  visit: LocationVisitor,
): void {
  const chosen = bytes(fn.valueCount);
  for (const value of values) chosen[value] = 1;
  const tracker = new Tracker({ fn, target, allocation }, chosen);
  const { holdings } = tracker;
  const answers = new Map<Value, Location>();
  const locationOf = (value: Value): Location => answers.get(value) ?? NONE;
  const update = (value: Value): boolean => {
    const locations = holdings.locationsOf(value);
    if (!chosen[value] || locations.includes(locationOf(value))) return false;
    const previous = locationOf(value);
    answers.set(value, mostLasting(locations));
    return locationOf(value) !== previous;
  };
  findEntryStates(fn, tracker).forEach((state, block) => {
    holdings.restore(state as Snapshot);
    answers.clear();
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      tracker.runEdits(instruction);
      const candidates = instruction === fn.instructionStart[block] ? holdings.heldValues() : holdings.touched;
      const changed = [...candidates].filter(update).sort((a, b) => a - b);
      holdings.touched.clear();
      visit(instruction, changed, locationOf);
      tracker.runInstruction(instruction);
    }
  });
}
