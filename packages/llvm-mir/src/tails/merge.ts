/**
 * Finds code that is alike but for its values and ends in the same place, so that it can be allocated once. Every copy
 * then gets the same registers, slots and edits, and LLVM's tail merging and outlining find them equal.
 *
 *     B1: a = load p;  store a, q;  -> X          B1: -> T          T: r = phi(p, s)
 *     B2: b = load s;  store b, q;  -> X          B2: -> T             a = load r;  store a, q;  -> X
 *
 * Blocks are taken in postorder. Once whole blocks are merged, their predecessors end in the same place too, so whole
 * acyclic regions follow. Each block is tried against a few others, at the cost of its length and its live values.
 * The function must have no phis.
 */
import { floats, ints } from '@spillway/arrays';
import { type Instruction, type MachineFunction, type Value } from '@spillway/ir';
import { analyzeControlFlow, computeLiveSets, valuesOf, type ControlFlow } from '@spillway/liveness';
import { matchTails, type Match } from './match.js';
import { connect, disconnect, newPiece, piecesOf, type Piece } from './pieces.js';

/** A shorter tail does not repay the jump to it. */
const MIN_TAIL = 3;
/** Shared code ties the registers of its copies together, so for speed it must save this many instructions, and this share. */
const MIN_SAVED = 32;
const MIN_SHARE_SAVED = 0.05;
const MAX_CANDIDATES = 12;
/** Beyond this product of blocks and values, the live sets may be too large. */
const MAX_AREA = 2 ** 29;

export interface Merged {
  /** The first are the blocks' own. Those that were merged away stay in the list. */
  readonly pieces: readonly Piece[];
  /** For each instruction, the one that stands for it, which is itself unless it is a twin. */
  readonly modelOf: Int32Array;
}

function renamings(sources: Iterable<[Value, Value]>): Map<Value, Value> {
  return new Map([...sources].filter(([own, source]) => own !== source));
}

class Merger implements Merged {
  readonly modelOf: Int32Array;
  /** How many emitted instructions are twins. */
  saved = 0;
  private readonly byEnding = new Map<string, Piece[]>();

  constructor(
    private readonly fn: MachineFunction,
    private readonly keys: Int32Array,
    readonly pieces: Piece[],
    /** For each block, how many instructions a merge must save to repay one more on its path. */
    private readonly heat: Float64Array,
  ) {
    this.modelOf = ints(fn.instructionCount).map((_, instruction) => instruction);
  }

  /** Merges as much of the piece as it can, and offers the rest as a model. */
  visit(piece: Piece): void {
    const isPinned = piece.outgoing.some(({ to, isUnsplittable }) => isUnsplittable || to === piece);
    if (isPinned) return;
    while (!piece.mergedInto && this.mergeOnce(piece));
    if (!piece.mergedInto) this.offer(piece);
  }

  private endingOf({ start, end, outgoing }: Piece): string {
    const places = outgoing.map(({ to }) => `${to.block}.${to.start}`).sort();
    return `${start < end ? this.keys[end - 1] : ''} ${places}`;
  }

  private offer(piece: Piece): void {
    const ending = this.endingOf(piece);
    if (!this.byEnding.get(ending)?.push(piece)) this.byEnding.set(ending, [piece]);
  }

  /** A block has one edge to any other, and what cannot be split must stay as it is. */
  private mayRedirect(twin: Piece, model: Piece): boolean {
    const isFree = ({ incoming, block }: Piece): boolean =>
      block !== 0 && [...incoming].every((link) => !link.isUnsplittable);
    const isApart = [...twin.incoming].every(({ from }) => from.outgoing.every(({ to }) => to !== model));
    return isFree(twin) && isFree(model) && isApart;
  }

  private mergeOnce(twin: Piece): boolean {
    let best: { model: Piece; match: Match; isWhole: boolean } | undefined;
    let bestScore = 0;
    for (const model of this.byEnding.get(this.endingOf(twin))?.slice(-MAX_CANDIDATES) ?? []) {
      const match = matchTails(this.fn, this.keys, model, twin);
      if (!match) continue;
      const { length, size, sources } = match;
      const isWhole =
        length === twin.end - twin.start && length === model.end - model.start && this.mayRedirect(twin, model);
      // Each value that differs may take a move.
      const moves = renamings(sources).size;
      const score = isWhole ? size + MIN_TAIL : size - moves - (MIN_TAIL - 1);
      const heat = Math.max(this.heat[twin.block], this.heat[model.block]);
      if (score > bestScore && score > heat * (1 + moves)) [best, bestScore] = [{ model, match, isWhole }, score];
    }
    if (!best) return false;
    const { model, match, isWhole } = best;
    const tail =
      isWhole || (match.length === model.end - model.start && model.incoming.size > 1 && this.mayRedirect(twin, model))
        ? model
        : this.split(model, match);
    for (let back = 1; back <= match.length; back++) this.modelOf[twin.end - back] = tail.end - back;
    this.saved += match.size;
    twin.end -= match.length;
    disconnect(twin);
    if (twin.start === twin.end && this.mayRedirect(twin, tail)) this.redirect(twin, tail, match);
    else connect(twin, tail, renamings(match.sources));
    return twin.start < twin.end;
  }

  private split(head: Piece, { length, sources }: Match): Piece {
    const offers = this.byEnding.get(this.endingOf(head)) as Piece[];
    const tail = newPiece(head.block, (head.end - length) as Instruction, head.end);
    offers[offers.indexOf(head)] = tail;
    tail.liveIn = [...sources.keys()];
    tail.outgoing = head.outgoing;
    for (const link of tail.outgoing) link.from = tail;
    head.end = tail.start;
    head.outgoing = [];
    connect(head, tail);
    this.pieces.push(tail);
    this.offer(head);
    return tail;
  }

  private redirect(twin: Piece, model: Piece, { sources }: Match): void {
    for (const link of twin.incoming) {
      const earlier = link.sources;
      link.sources = renamings(Array.from(sources, ([own, source]) => [own, earlier.get(source) ?? source]));
      link.to = model;
      model.incoming.add(link);
    }
    twin.incoming.clear();
    twin.mergedInto = model;
  }
}

/** Whether any two pieces that go to the same place end alike. Most small functions have none. */
function hasLikeEndings(pieces: readonly Piece[], keys: Int32Array): boolean {
  const endings = pieces.map(
    ({ start, end, outgoing }) => `${keys.subarray(Math.max(start, end - 2), end)} ${outgoing[0]?.to.block}`,
  );
  return new Set(endings).size < endings.length;
}

/** A block's frequency over that of the mean instruction, so that shares of time and of size count alike. */
function heatOf({ instructionStart, instructionCount }: MachineFunction, { frequency }: ControlFlow): Float64Array {
  const executed = frequency.reduce(
    (sum, own, block) => sum + own * (instructionStart[block + 1] - instructionStart[block]),
    0,
  );
  return frequency.map((own) => (own * instructionCount) / executed);
}

/** `keys` is equal for instructions that differ in nothing but their registers and their branches' targets. */
export function mergeTails(fn: MachineFunction, keys: Int32Array): Merged | undefined {
  const optimizesSize = fn.objective === 'size';
  const least = optimizesSize ? 1 : Math.max(MIN_SAVED, MIN_SHARE_SAVED * fn.instructionCount);
  if (
    fn.returnsTwice ||
    fn.instructionCount < 2 * least ||
    fn.blockCount < 3 ||
    fn.blockCount * fn.valueCount > MAX_AREA
  )
    return undefined;
  const pieces = piecesOf(fn);
  if (!hasLikeEndings(pieces, keys)) return undefined;
  const flow = analyzeControlFlow(fn);
  if (flow.tree.preorder.length < fn.blockCount) return undefined;
  const { liveIn } = computeLiveSets(fn, flow);
  pieces.forEach((piece, block) => (piece.liveIn = valuesOf(liveIn, block)));
  const merger = new Merger(fn, keys, pieces, optimizesSize ? floats(fn.blockCount) : heatOf(fn, flow));
  for (const block of flow.tree.search.reversePostorder.toReversed()) merger.visit(pieces[block]);
  return merger.saved >= least ? merger : undefined;
}
