/** The control-flow graph while tails are merged: its nodes are runs of the original instructions. */
import { InstructionFlag, type Block, type Instruction, type MachineFunction, type Value } from '@spillway/ir';

export interface Link {
  from: Piece;
  to: Piece;
  readonly probability: number;
  readonly isUnsplittable: boolean;
  /** For a value that is live into `to`, the value that it takes along this link, if that is another. */
  sources: ReadonlyMap<Value, Value>;
}

export interface Piece {
  /** The block that its instructions are from. */
  readonly block: Block;
  readonly start: Instruction;
  end: Instruction;
  outgoing: Link[];
  readonly incoming: Set<Link>;
  liveIn: Iterable<Value>;
  /** The like piece that has taken its place. */
  mergedInto: Piece | undefined;
}

export const NO_SOURCES: ReadonlyMap<Value, Value> = new Map();

export function connect(from: Piece, to: Piece, sources = NO_SOURCES, probability = 1, isUnsplittable = false): void {
  const link = { from, to, probability, isUnsplittable, sources };
  from.outgoing.push(link);
  to.incoming.add(link);
}

export function disconnect(piece: Piece): void {
  for (const link of piece.outgoing) link.to.incoming.delete(link);
  piece.outgoing = [];
}

export function newPiece(block: Block, start: Instruction, end: Instruction): Piece {
  return { block, start, end, outgoing: [], incoming: new Set(), liveIn: [], mergedInto: undefined };
}

/** A plain jump is left out, so that a block that has one is like a block that falls through. */
function endsInJump(fn: MachineFunction, block: Block): boolean {
  const last = fn.instructionStart[block + 1] - 1;
  const edge = fn.edgeStart[block];
  return (
    last >= fn.instructionStart[block] &&
    fn.instructionFlags[last] === InstructionFlag.Terminator &&
    fn.operandStart[last] === fn.operandStart[last + 1] &&
    fn.instructionClobbers[last] < 0 &&
    fn.edgeStart[block + 1] === edge + 1 &&
    fn.edgeUnsplittable[edge] === 0
  );
}

/** One for each block. */
export function piecesOf(fn: MachineFunction): Piece[] {
  const pieces = Array.from({ length: fn.blockCount }, (_, block) =>
    newPiece(block, fn.instructionStart[block], fn.instructionStart[block + 1] - Number(endsInJump(fn, block))),
  );
  pieces.forEach((piece, block) => {
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      connect(
        piece,
        pieces[fn.edgeTarget[edge]],
        NO_SOURCES,
        fn.edgeProbability[edge],
        fn.edgeUnsplittable[edge] !== 0,
      );
    }
  });
  return pieces;
}
