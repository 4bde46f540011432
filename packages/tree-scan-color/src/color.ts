/**
 * Tree-scan colouring. Blocks are visited in dominator preorder, and each value takes a register when its turn comes,
 * the one that the plan prefers if it can. Spilling has left room at every point, so there is always one to take:
 * where a constraint is in the way, values move, and nothing is ever spilled. Linear in the points and the live sets.
 */
import { incomingCount } from '@spillway/dominance';
import { InstructionFate, NONE, type Allocation } from '@spillway/ir';
import type { SpilledFunction } from '@spillway/liveness';
import { contentsOf } from '@spillway/spill-model';
import { findStretches } from './plan/find-stretches.js';
import { planRegisters } from './plan/plan.js';
import { exchange, prepareFunction } from './prepare.js';
import { scanBlock } from './scan/blocks.js';
import { EdgeResolver } from './scan/edges.js';
import { InstructionScanner } from './scan/instructions.js';
import { settleJunction } from './scan/junctions.js';
import { RegisterFile } from './scan/register-file.js';
import { EdgeCodeSharer } from './scan/share-edge-code.js';
import { fillUnreachable } from './scan/unreachable.js';

export interface ColorOptions {
  /** Attempts at coalescing. Each costs about as much as the scan. */
  readonly rounds?: number;
  /** The effort for a local search on the best attempt, which also seeks short encodings. None by default. */
  readonly refinement?: number;
}

/** The allocation is in the numbering of the function that the SSA form was made from. */
export function colorByTreeScan(
  spilled: SpilledFunction,
  { rounds = 1, refinement = 0 }: ColorOptions = {},
): Allocation {
  const { fn, flow } = spilled;
  const prepared = prepareFunction(contentsOf(spilled));
  const stretches = findStretches(prepared, refinement > 0);
  const file = new RegisterFile(prepared, stretches, planRegisters(prepared, stretches, rounds, refinement));
  const scanner = new InstructionScanner(file);
  const edges = new EdgeResolver(file);
  for (const block of flow.tree.preorder) scanBlock(file, scanner, edges, block);
  for (const junction of prepared.ranges.junctions) settleJunction(file, edges, junction, scanner.locations);
  const sharer = new EdgeCodeSharer(file, edges, scanner.locations);
  for (const block of flow.tree.preorder) if (incomingCount(flow.tree, block) > 1) sharer.sinkIntoJoin(block);
  for (const block of flow.tree.preorder)
    if (fn.edgeStart[block + 1] - fn.edgeStart[block] > 1) sharer.hoistAboveBranch(block);
  edges.resolveAll();
  for (let block = 0; block < fn.blockCount; block++)
    if (flow.tree.position[block] === NONE) fillUnreachable(prepared, file.log, scanner, block);
  exchange(scanner.locations, prepared.commuted);
  for (const { instruction } of prepared.commuted) scanner.fates[instruction] = InstructionFate.Commuted;
  return { operandLocations: scanner.locations, instructionFates: scanner.fates, ...file.log.finish() };
}
