/**
 * The direct route's tree scan. It has no plan: blocks are visited in dominator preorder, each starts from what its
 * predecessors left, and a value takes a register by the outline's hints. Where none is free, a released value gives
 * up its own. Linear in the operands, the live sets, and the edges times the registers.
 */
import { countBits } from '@spillway/ir/internal';
import { endSite, InstructionFlag, NONE, type Allocation, type Value } from '@spillway/ir';
import type { Releases } from '@spillway/spill-model/internal';
import { fillUnreachable } from '../scan/unreachable.js';
import { Borders, exitOf } from './borders.js';
import { DirectEdges } from './edges.js';
import { Entries } from './entries.js';
import { Holdings } from './holdings.js';
import { DirectScanner } from './instructions.js';
import { Shuffle } from './shuffle.js';

/** Where the values were, beyond what the allocation says. */
export interface Trace {
  /** 1 for each use whose value was in a register already. */
  readonly arrived: Uint8Array;
  /** For each block, the values that leave it in registers. */
  readonly leaving: readonly (readonly Value[])[];
  /** Of each value, or `NONE`. */
  readonly slotOf: Int32Array;
}

export interface DirectColoring {
  readonly allocation: Allocation;
  /** Of the stores, reloads, rematerialisations and saves, by frequency. */
  readonly cost: number;
  readonly trace: Trace | undefined;
}

function traceOf({ outline, log }: Holdings, { arrived }: DirectScanner, borders: Borders): Trace {
  const leaving = Array.from({ length: outline.fn.blockCount }, (_, block) => borders.valuesAt(exitOf(block)));
  return { arrived: arrived.slice(), leaving, slotOf: outline.web.map((web) => log.slots.slotOfWeb(web)) };
}

export function colorDirectly(releases: Releases, traces: boolean): DirectColoring {
  const { fn, flow, constraints } = releases.outline;
  const { preorder, position, search } = flow.tree;
  const holdings = new Holdings(releases);
  const shuffle = new Shuffle(holdings);
  const scanner = new DirectScanner(holdings, shuffle);
  const borders = new Borders(holdings);
  const edges = new DirectEdges(holdings, borders, shuffle);
  const entries = new Entries(holdings, borders, edges);
  for (let at = 0; at < preorder.length; at++) {
    const block = preorder[at];
    const end = fn.instructionStart[block + 1];
    entries.enter(block);
    const branches =
      fn.instructionStart[block] < end && (fn.instructionFlags[end - 1] & InstructionFlag.Terminator) !== 0;
    for (let instruction = fn.instructionStart[block]; instruction < end; instruction++, holdings.position++) {
      if (branches && instruction === end - 1) edges.storeBeforeExit(block, instruction);
      scanner.scan(instruction, instruction + 1 < end ? instruction + 1 : endSite(fn, block));
    }
    if (!branches) edges.storeBeforeExit(block, endSite(fn, block));
    borders.record(exitOf(block));
  }
  for (let block = 1; block < fn.blockCount; block++) {
    if (position[block] === NONE) fillUnreachable(releases.outline, holdings.log, scanner, block);
    let closesCycle = false;
    for (let at = search.incomingStart[block]; at < search.incomingStart[block + 1]; at++)
      closesCycle ||= position[search.edgeSource[search.incomingEdge[at]]] >= position[block];
    if (!closesCycle) continue;
    holdings.goToBlock(block);
    borders.markLiveInto(block);
    edges.resolveInto(block, true);
  }
  const { edits, editStart, slots } = holdings.log.finish(scanner.locations);
  let saves = 0;
  for (let bank = 0; bank < holdings.open.length; bank++)
    saves += countBits(holdings.open[bank] & constraints.unpaid[bank]);
  return {
    allocation: { operandLocations: scanner.locations, instructionFates: scanner.fates, edits, editStart, slots },
    cost: Math.max(holdings.log.cost + saves * releases.savePrice, 0),
    trace: traces ? traceOf(holdings, scanner, borders) : undefined,
  };
}
