/**
 * Live sets can grow with the square of a function: think of a counter for each loop of a deep nest. This picks the
 * values to leave out so that they do not, without computing them in full. Each value first gets a share of half the
 * limit by its references, which suits all that stay near them. The rest goes to the most used. Linear in the limit.
 */
import { bytes, copyOfBytes, floats, ints, withTemporaries } from '@spillway/arrays';
import { incomingCount } from '@spillway/dominance';
import { InstructionFlag, NONE, OperandFlag, type MachineFunction, type Value } from '@spillway/ir';
import type { ControlFlow } from './control-flow.js';
import { collectEvents, type Events } from './events.js';
import { countInRow, solveLiveBits } from './live-bits.js';
import { LiveWalk } from './live-walk.js';

function fitsWhole(fn: MachineFunction, flow: ControlFlow, events: Events, walk: LiveWalk, limit: number): boolean {
  const { escapes } = events;
  const bits = solveLiveBits(fn, flow, events);
  let left = limit;
  if (bits) {
    for (let block = 0; block < fn.blockCount; block++)
      left -= countInRow(bits, bits.liveIn, block) * incomingCount(flow.tree, block);
    return left >= 0;
  }
  for (let value = 0; value < escapes.length && left >= 0; value++)
    if (escapes[value]) left -= walk.follow(value, left);
  return left >= 0;
}

/** Nothing can follow a terminator in its block, so its results must stay live across the edges. */
function spareTerminatorResults(fn: MachineFunction, farReaching: Uint8Array): void {
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    if (!(fn.instructionFlags[instruction] & InstructionFlag.Terminator)) continue;
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      const value = fn.operandValue[operand];
      if (fn.operandFlags[operand] & OperandFlag.Def && value !== NONE) farReaching[value] = 0;
    }
  }
}

function markFarReaching(fn: MachineFunction, flow: ControlFlow, limit: number): Uint8Array | undefined {
  const events = collectEvents(fn, flow, undefined);
  const walk = new LiveWalk(flow, events);
  if (fitsWhole(fn, flow, events, walk, limit)) return undefined;

  const { first, next, blockAndKind, escapes } = events;
  const references = ints(fn.valueCount);
  const heat = floats(fn.valueCount);
  let total = 0;
  for (let value = 0; value < fn.valueCount; value++) {
    for (let event = escapes[value] ? first[value] : 0; event !== 0; event = next[event], total++) {
      references[value]++;
      heat[value] += flow.frequency[blockAndKind[event] >> 2];
    }
  }
  const waiting: Value[] = [];
  let left = limit;
  for (let value = 0; value < fn.valueCount; value++) {
    if (!escapes[value]) continue;
    const share = Math.floor((limit * references[value]) / (2 * total));
    const edges = walk.follow(value, share);
    if (edges > share) waiting.push(value);
    else left -= edges;
  }
  const farReaching = bytes(fn.valueCount);
  for (const value of waiting.sort((a, b) => heat[b] - heat[a])) {
    if (left >= 0) left -= walk.follow(value, left);
    if (left < 0) farReaching[value] = 1;
  }
  spareTerminatorResults(fn, farReaching);
  return farReaching.includes(1) ? farReaching : undefined;
}

/** Marks values so that the others are live on about `limit` edges in all. Undefined if that needs none. */
export function findFarReachingValues(fn: MachineFunction, flow: ControlFlow, limit: number): Uint8Array | undefined {
  if (fn.valueCount * fn.edgeTarget.length <= limit) return undefined;
  return withTemporaries(
    () => markFarReaching(fn, flow, limit),
    (marks) => marks && copyOfBytes(marks),
  );
}
