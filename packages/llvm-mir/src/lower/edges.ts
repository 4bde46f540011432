import { bytes, floats, IntList, ints } from '@spillway/arrays';
import { NONE, type Block, type MachineFunction } from '@spillway/ir';
import { endLine, type Listing } from '../listing.js';

export interface Edges extends Pick<
  MachineFunction,
  'edgeStart' | 'edgeTarget' | 'edgeProbability' | 'edgeUnsplittable'
> {
  /** For each jump table, the one block that can jump through it. */
  readonly tableOwners: ReadonlyMap<number, Block>;
}

export function fallsThrough(listing: Listing, block: Block): boolean {
  const { lines, machine, blocks } = listing;
  for (let line = endLine(listing, block) - 1; line >= blocks[block].firstLine; line--) {
    const opcode = machine.opcodes[lines.opcode[line]];
    if (!opcode.isDebug) return !opcode.isBarrier;
  }
  return true;
}

function isDirect(listing: Listing, block: Block, target: Block): boolean {
  const { blocks } = listing;
  return (
    blocks[block].branchTargets.includes(blocks[target].number) ||
    (target === block + 1 && fallsThrough(listing, block))
  );
}

/**
 * An edge through a jump table is split by rewriting the table, which is right only if no other block jumps through it.
 * LLVM seldom says which table a block uses, so any table whose targets are all its successors may be the one.
 */
function findTableOwners(
  listing: Listing,
  indirectEdges: Map<Block, Map<number, number>>,
  edgeUnsplittable: Uint8Array,
): Map<number, Block> {
  const owners = new Map<number, Block>();
  const jumpersTo = new Map<number, Block[]>();
  for (const [block, edges] of indirectEdges) {
    for (const number of edges.keys()) {
      if (!jumpersTo.get(number)?.push(block)) jumpersTo.set(number, [block]);
    }
  }
  const shared: number[] = [];
  for (const [id, entries] of listing.jumpTables) {
    const targets = [...new Set(entries)];
    const candidates = (jumpersTo.get(targets[0]) ?? []).filter((block) => {
      const named = listing.blocks[block].jumpTable;
      return (named === NONE || named === id) && targets.every((number) => indirectEdges.get(block)?.has(number));
    });
    if (candidates.length === 1) owners.set(id, candidates[0]);
    for (const block of candidates) {
      for (const number of targets) {
        const edge = indirectEdges.get(block)?.get(number) as number;
        if (candidates.length === 1) edgeUnsplittable[edge] = 0;
        else shared.push(edge);
      }
    }
  }
  for (const edge of shared) edgeUnsplittable[edge] = 1;
  return owners;
}

function listEdges(listing: Listing): Pick<Edges, 'edgeStart' | 'edgeTarget' | 'edgeProbability'> {
  const { blocks, facts } = listing;
  const indexOf = new Map<number, Block>();
  blocks.forEach(({ number }, index) => {
    if (indexOf.has(number)) facts.refuse('block', index, `bb.${number} is defined twice`);
    indexOf.set(number, index);
  });
  const edgeStart = ints(blocks.length + 1);
  const targets = new IntList(blocks.length * 2);
  const weights: number[] = [];
  const latestEdgeTo = ints(blocks.length).fill(NONE);
  blocks.forEach(({ branchTargets, successors }, block) => {
    if (!successors) {
      const next = block + 1 < blocks.length && fallsThrough(listing, block) ? [blocks[block + 1].number] : [];
      successors = [...branchTargets, ...next].map((number) => ({ number, weight: 1 }));
    }
    const first = targets.length;
    let total = 0;
    for (const { number, weight } of successors) {
      const target = indexOf.get(number) ?? facts.refuse('block', block, `its successor bb.${number} does not exist`);
      if (latestEdgeTo[target] < first) {
        latestEdgeTo[target] = targets.length;
        targets.push(target);
        weights.push(0);
      }
      // LLVM rounds the rarest edges to zero.
      weights[latestEdgeTo[target]] += Math.max(weight, 1);
      total += Math.max(weight, 1);
    }
    for (let edge = first; edge < targets.length; edge++) weights[edge] /= total;
    for (const number of branchTargets) {
      const target =
        indexOf.get(number) ?? facts.refuse('block', block, `it branches to bb.${number}, which does not exist`);
      if (latestEdgeTo[target] < first)
        facts.refuse('block', block, `it branches to bb.${number}, which is no successor`);
    }
    edgeStart[block + 1] = targets.length;
  });
  const edgeProbability = floats(weights.length);
  edgeProbability.set(weights);
  return { edgeStart, edgeTarget: targets.view(), edgeProbability };
}

export function lowerEdges(listing: Listing): Edges {
  const { blocks } = listing;
  const { edgeStart, edgeTarget, edgeProbability } = listEdges(listing);
  const edgeUnsplittable = bytes(edgeTarget.length);
  const indirectEdges = new Map<Block, Map<number, number>>();
  const addressTaken: number[] = [];
  for (let block = 0; block < blocks.length; block++) {
    for (let edge = edgeStart[block]; edge < edgeStart[block + 1]; edge++) {
      const { number, isAddressTaken, isLanding } = blocks[edgeTarget[edge]];
      // The landing of __builtin_longjmp is named by a branch that never runs.
      if (isLanding) addressTaken.push(edge);
      if (isDirect(listing, block, edgeTarget[edge])) continue;
      edgeUnsplittable[edge] = 1;
      if (isAddressTaken) addressTaken.push(edge);
      indirectEdges.set(block, (indirectEdges.get(block) ?? new Map<number, number>()).set(number, edge));
    }
  }
  const tableOwners = indirectEdges.size > 0 ? findTableOwners(listing, indirectEdges, edgeUnsplittable) : new Map();
  for (const edge of addressTaken) edgeUnsplittable[edge] = 1;
  return { edgeStart, edgeTarget, edgeProbability, edgeUnsplittable, tableOwners };
}
