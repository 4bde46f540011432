import { NONE, registerName, registersToSave, type Instruction } from '@spillway/ir';
import { need, type AllocationState } from '@spillway/pipeline';
import type { FunctionDetail } from './detail.js';
import { Listing } from './listing.js';
import { describeLines, findAnchors, knownLines } from './source-lines.js';
import type { FunctionSource, SourceVariable } from './source.js';
import { describeBanks, describeValues, wideValues } from './values.js';
import { nameValues } from './variable-names.js';

export interface SummaryOptions {
  /** Text to show after an instruction, such as its immediates, which the allocator never sees. */
  readonly annotate?: (instruction: Instruction) => string;
  /** With this, the page shows the source and calls values by their variables. */
  readonly source?: FunctionSource;
}

export interface Examination {
  readonly detail: FunctionDetail;
  /** By row, the cost of its spill code. */
  readonly rowCosts: ReadonlyMap<number, number>;
  /** The client's instruction whose line a row takes, or `NONE`. */
  instructionNear(row: number): Instruction;
}

function detailOf(state: AllocationState, listing: Listing): FunctionDetail {
  const { fn, target } = state;
  const values = describeValues(state);
  const spills = values.flatMap(([, , , dropped], value) => {
    const spill = listing.spillOf(value);
    return dropped || spill.cost > 0 ? [{ ...spill, cost: Number(spill.cost.toPrecision(4)) }] : [];
  });
  return {
    pointCount: need(state, 'model').ranges.demand.pointCount,
    words: [...listing.words.keys()],
    rows: listing.rows,
    blocks: listing.blocks,
    banks: describeBanks(state),
    values,
    wide: wideValues(state),
    spills: spills.sort((a, b) => b.cost - a.cost),
    savedRegisters: registersToSave(fn, target, need(state, 'allocation')).map((each) => registerName(target, each)),
  };
}

function afterDemotion(variables: readonly SourceVariable[], origin: Int32Array): SourceVariable[] {
  const moved = new Map(Array.from(origin, (original, instruction) => [original, instruction]));
  return variables.map((own) => (own.after === undefined ? own : { ...own, after: moved.get(own.after) }));
}

/** The live ranges are those of the function with the instructions that the pipeline added, so that is the one to list. */
function asColored(state: AllocationState): { state: AllocationState; origin?: Int32Array } {
  const { demotion, lowering } = state;
  const { fn, allocation } = demotion ?? lowering ?? {};
  if (!fn || !allocation) return { state };
  const rewritten = lowering?.rewrite?.origin;
  const origin = demotion ? demotion.origin.map((own) => rewritten?.[own] ?? own) : rewritten;
  return { state: { ...state, fn, allocation }, origin };
}

export function examine(given: AllocationState, { annotate, source }: SummaryOptions): Examination {
  const { state, origin } = asColored(given);
  const originOf = (instruction: Instruction): Instruction => origin?.[instruction] ?? instruction;
  const listing = new Listing(state, (own) => (originOf(own) === NONE ? '' : (annotate?.(originOf(own)) ?? '')));
  const detail = detailOf(state, listing);
  const { rowCosts } = listing;
  if (!source) return { detail, rowCosts, instructionNear: () => NONE };

  const instructions = new Int32Array(detail.rows.length).fill(NONE);
  for (const [instruction, row] of listing.instructionRows) instructions[row] = originOf(instruction);
  const ownLines = Array.from(instructions, (own) => (own === NONE ? [] : knownLines(source.lineOf?.(own))));
  const anchors = findAnchors(detail, (row) => ownLines[row].length > 0);
  const { tree, loops } = need(state, 'model').flow;
  const headerOf = Array.from(tree.preorder, (block) => tree.position[loops.innermost[block]] ?? NONE);
  const lines = Array.from(anchors, (anchor) => ownLines[anchor] ?? []);
  const { variables = [] } = source;
  const names = nameValues(state.fn, need(state, 'ssa'), origin ? afterDemotion(variables, origin) : variables);
  const described = {
    ...describeLines(detail, { lines, costs: rowCosts, headerOf }, source),
    variables: Object.fromEntries(names),
  };
  return {
    detail: names.size > 0 || described.lines.length > 0 ? { ...detail, source: described } : detail,
    rowCosts,
    instructionNear: (row) => instructions[anchors[row]] ?? NONE,
  };
}
