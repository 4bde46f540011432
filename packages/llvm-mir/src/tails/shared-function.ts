/** The function in which like code stands once, and the way from its allocation to one of the original. */
import { bytes, ints } from '@spillway/arrays';
import {
  edgeSite,
  endSite,
  homeLocation,
  InstructionFlag,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  siteCount,
  type Allocation,
  type Block,
  type Edit,
  type Instruction,
  type MachineFunction,
} from '@spillway/ir';
import { dominates, dominatorTree, incomingCount, type DominatorTree } from '@spillway/dominance';
import { fromDraft, ownerOf, toDraft, withColumns, type DraftBlock } from '@spillway/ir/internal';
import type { Merged } from './merge.js';
import type { Piece } from './pieces.js';

const REPEATABLE = InstructionFlag.Rematerializable | InstructionFlag.ConstantLoad | InstructionFlag.HasFlagSafeForm;

export class SharedFunction {
  readonly fn: MachineFunction;
  /** For each of its instructions, the original's. */
  readonly origin: Instruction[] = [];
  private readonly blockOf = new Map<Piece, Block>();
  /** For each of the original's instructions, its own; `NONE` for a jump that was left out. */
  private readonly shared: Int32Array;
  /** For each of its constants that has twins, all the original's instructions that it stands for. */
  private readonly likeConstants = new Map<Instruction, Instruction[]>();
  private readonly tree: DominatorTree;

  constructor(
    private readonly original: MachineFunction,
    private readonly merged: Merged,
  ) {
    const { modelOf } = merged;
    const pieces = merged.pieces
      .filter(({ mergedInto }) => !mergedInto)
      .sort((a, b) => a.block - b.block || a.start - b.start);
    const own = ints(original.instructionCount).fill(NONE);
    for (const piece of pieces) {
      this.blockOf.set(piece, this.blockOf.size);
      for (let at = piece.start; at < piece.end; at++) own[at] = this.origin.push(at) - 1;
    }
    this.shared = modelOf.map((model) => own[model]);
    modelOf.forEach((model, twin) => {
      if (model === twin || (original.instructionFlags[twin] & InstructionFlag.Rematerializable) === 0) return;
      this.likeConstants.set(own[model], [...(this.likeConstants.get(own[model]) ?? [model]), twin]);
    });
    this.tree = dominatorTree(original);
    const draft = toDraft(original);
    const instructions = draft.blocks.flatMap((block) => block.instructions);
    for (const constant of this.findFalseConstants()) instructions[constant].flags &= ~REPEATABLE;
    const blocks = pieces.map((piece): DraftBlock => ({
      name: `${draft.blocks[piece.block].name}${piece === merged.pieces[piece.block] ? '' : `.${piece.start}`}`,
      count: undefined,
      phis: [...new Set([...piece.incoming].flatMap(({ sources }) => [...sources.keys()]))].map((value) => ({
        value,
        inputs: Array.from(piece.incoming, ({ from, sources }) => ({
          block: this.numberOf(from),
          value: sources.get(value) ?? value,
        })),
      })),
      instructions: instructions.slice(piece.start, piece.end),
      edges: piece.outgoing.map(({ to, probability, isUnsplittable }) => ({
        target: this.numberOf(to),
        probability,
        unsplittable: isUnsplittable,
      })),
    }));
    const { objective, encoding, instructionForms: forms } = original;
    const instructionForms = forms && Int32Array.from(this.origin, (instruction) => forms[instruction]);
    this.fn = withColumns(fromDraft({ ...draft, blocks }), { objective, encoding, instructionForms });
  }

  private numberOf(piece: Piece): Block {
    return this.blockOf.get(piece.mergedInto ?? piece) as Block;
  }

  /** Like definitions of one variable have become one, but in the original it is no constant. */
  private findFalseConstants(): Instruction[] {
    const { operandFlags, operandValue, operandStart, valueCount } = this.original;
    const definitions = bytes(valueCount);
    operandValue.forEach((value, operand) => {
      if (operandFlags[operand] & OperandFlag.Def) definitions[value] = Math.min(definitions[value] + 1, 2);
    });
    const isVariable = (instruction: Instruction): boolean => definitions[operandValue[operandStart[instruction]]] > 1;
    return [...this.likeConstants.values()].flatMap((like) => (like.some(isVariable) ? like[0] : []));
  }

  /** Of the instructions that a constant stands for, the last that has run wherever `site` in `block` runs. */
  private constantAt(constant: Instruction, block: Block, site: number): Instruction {
    const { original, tree } = this;
    const blockOf = (instruction: Instruction): Block => ownerOf(original.instructionStart, instruction);
    const precedes = (a: Instruction, within: Block, b: number): boolean =>
      blockOf(a) === within ? a < b : dominates(tree, blockOf(a), within);
    let nearest: Instruction = NONE;
    for (const like of this.likeConstants.get(constant) ?? []) {
      if (precedes(like, block, site) && (nearest === NONE || precedes(nearest, blockOf(like), like))) nearest = like;
    }
    return nearest === NONE ? this.origin[constant] : nearest;
  }

  /** Each instruction and edge of the original gets what the one that stands for it has got. */
  spread(allocation: Allocation): Allocation {
    const { original, fn, shared, tree } = this;
    const operandLocations = new Int32Array(original.operandValue.length);
    const instructionFates = new Uint8Array(original.instructionCount);
    const bySite: Edit[][] = Array.from({ length: siteCount(original) }, () => []);
    const firstSite = (block: Block): number =>
      original.instructionStart[block] < original.instructionStart[block + 1]
        ? original.instructionStart[block]
        : endSite(original, block);
    const editsOf = (own: number, block: Block, site: number): Edit[] =>
      allocation.edits
        .slice(allocation.editStart[own], allocation.editStart[own + 1])
        .map((edit) =>
          edit.kind === 'rematerialize'
            ? { ...edit, instruction: this.constantAt(edit.instruction, block, site) }
            : edit,
        );

    for (let block = 0; block < original.blockCount; block++) {
      let at = this.numberOf(this.merged.pieces[block]);
      let lastSite = endSite(original, block);
      for (let site = original.instructionStart[block]; site < original.instructionStart[block + 1]; site++) {
        const own = shared[site];
        if (own === NONE) {
          lastSite = site;
          break;
        }
        for (
          ;
          own < fn.instructionStart[at] || own >= fn.instructionStart[at + 1];
          at = fn.edgeTarget[fn.edgeStart[at]]
        ) {
          for (const passed of [endSite(fn, at), edgeSite(fn, fn.edgeStart[at])])
            bySite[site].push(...editsOf(passed, block, site));
        }
        bySite[site].push(...editsOf(own, block, site));
        instructionFates[site] = allocation.instructionFates[own];
        const shift = fn.operandStart[own] - original.operandStart[site];
        for (let operand = original.operandStart[site]; operand < original.operandStart[site + 1]; operand++) {
          const location = allocation.operandLocations[operand + shift];
          const isHome = locationKind(location) === LocationKind.Home;
          operandLocations[operand] = isHome
            ? homeLocation(this.constantAt(locationIndex(location), block, site))
            : location;
        }
      }
      bySite[lastSite].push(...editsOf(endSite(fn, at), block, Infinity));
      for (let edge = original.edgeStart[block]; edge < original.edgeStart[block + 1]; edge++) {
        const to = original.edgeTarget[edge];
        const own = fn.edgeTarget.indexOf(this.numberOf(this.merged.pieces[to]), fn.edgeStart[at]);
        const edits = editsOf(edgeSite(fn, own), block, Infinity);
        if (incomingCount(tree, to) === 1) bySite[firstSite(to)].unshift(...edits);
        else bySite[edgeSite(original, edge)] = edits;
      }
    }
    const editStart = new Int32Array(bySite.length + 1);
    bySite.forEach(({ length }, site) => (editStart[site + 1] = editStart[site] + length));
    return { operandLocations, instructionFates, slots: allocation.slots, edits: bySite.flat(), editStart };
  }
}
