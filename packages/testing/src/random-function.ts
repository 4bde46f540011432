import {
  allocatableRegisters,
  InputError,
  InstructionFlag,
  NONE,
  registerSetOf,
  validate,
  type MachineFunction,
  type RegisterSet,
  type Target,
  type Value,
} from '@spillway/ir';
import {
  flowGraph,
  fromDraft,
  InvalidFunction,
  mapOwned,
  ownerOf,
  type Draft,
  type FlowGraph,
} from '@spillway/ir/internal';
import { randomGraph } from './random-graph.js';
import { InstructionMaker } from './random-instructions.js';
import { addRuntimeConstraints } from './random-runtime.js';
import { Random } from './random.js';
import { randomStyle, type Style } from './style.js';

const PURPOSE = 2;

export interface RandomFunctionOptions {
  /** About how many instructions to make. By default the seed decides: mostly a few dozen, at times some hundreds. */
  readonly size?: number;
  /** Allows groups of operands in consecutive registers. Off unless asked for, so an allocator need not know them. */
  readonly groups?: boolean;
  /** Likewise, stated sizes and alignments on memory operands and homes. */
  readonly memorySizes?: boolean;
  /** Likewise, references and safepoints, late uses, operands on the stack, reserved registers, hints and several entries. */
  readonly runtime?: boolean;
}

function randomReserved(random: Random, target: Target): RegisterSet {
  const reserved = target.banks.flatMap((_, bank) => {
    const allocatable = allocatableRegisters(target, bank);
    const own = random.chance(0.15) ? random.some(allocatable, 0.3) : [];
    return allocatable.length - own.length >= 2 ? own : [];
  });
  return registerSetOf(target, reserved);
}

/** The values that are defined on every way into a block, judged from the blocks that are filled already. */
function inherited({ predecessors, dominator }: FlowGraph, atEnd: readonly Value[][], block: number): Value[] {
  const sources = mapOwned(predecessors.start, block, (index) => predecessors.members[index]);
  if (block === 0) return [];
  if (sources.some((source) => !atEnd[source])) return [...atEnd[dominator[block]]];
  const others = sources.slice(1).map((source) => new Set(atEnd[source]));
  return atEnd[sources[0]].filter((value) => others.every((set) => set.has(value)));
}

class Filler {
  readonly maker: InstructionMaker;
  private readonly atEnd: Value[][] = [];

  constructor(
    private readonly random: Random,
    private readonly style: Style,
    private readonly target: Target,
    private readonly draft: Draft,
  ) {
    this.maker = new InstructionMaker(random, style, target, draft);
    if (this.maker.classes.length === 0) throw new InputError(`target ${target.name} has no allocatable register`);
  }

  fill(size: number): void {
    const { draft, maker } = this;
    const { blockCount, edgeStart, edgeTarget } = fromDraft(draft);
    const graph = flowGraph(blockCount, edgeStart, edgeTarget);
    const unreachable = [...draft.blocks.keys()].filter((block) => graph.place[block] === NONE);
    for (const block of [...graph.order, ...unreachable]) {
      maker.available = graph.place[block] === NONE ? [...draft.values.keys()] : inherited(graph, this.atEnd, block);
      this.fillBlock(block, this.random.below((2 * size) / blockCount + 1));
      this.atEnd[block] = maker.available;
    }
    draft.blocks.forEach(({ edges }, from) => {
      for (const { value, inputs } of edges.flatMap(({ target }) => draft.blocks[target].phis)) {
        inputs.splice(this.random.below(inputs.length + 1), 0, { block: from, value: this.phiInput(from, value) });
      }
    });
  }

  private fillBlock(block: number, length: number): void {
    const { random, maker } = this;
    const { phis, instructions, edges } = this.draft.blocks[block];
    while (block > 0 && random.chance(this.style.phi * 1.1)) {
      const value = maker.result();
      if (phis.some((phi) => phi.value === value)) continue;
      phis.push({ value, inputs: [] });
      maker.define(value);
    }
    while (instructions.length < length) instructions.push(maker.next(false));
    if (edges.length > 1 || random.chance(0.5)) instructions.push(maker.next(true));
  }

  private phiInput(from: number, result: Value): Value {
    const { random, maker, draft, target } = this;
    const { registerClass } = draft.values[result];
    const wanted = target.classes[registerClass];
    const candidates = this.atEnd[from].filter((value) => {
      const { bank, units, size, alignment } = target.classes[draft.values[value].registerClass];
      return (
        bank === wanted.bank &&
        (units ?? 1) === (wanted.units ?? 1) &&
        size === wanted.size &&
        alignment === wanted.alignment
      );
    });
    if (candidates.length > 0) return random.pick(random.chance(0.5) ? candidates : candidates.slice(-4));
    const origin = maker.origin(registerClass);
    draft.blocks[from].instructions.unshift(origin);
    return origin.operands[0].value;
  }
}

/** The rules on constants' flags and on unsplittable edges span blocks, and are easier to restore than to foresee. */
function withRulesRestored(draft: Draft, target: Target): MachineFunction {
  for (;;) {
    const fn = fromDraft(draft);
    try {
      validate(fn, target);
      return fn;
    } catch (error) {
      if (!(error instanceof InvalidFunction)) throw error;
      const instruction = error.culprit === 'operand' ? ownerOf(fn.operandStart, error.index) : error.index;
      const block = ownerOf(fn.instructionStart, instruction);
      const culprit = draft.blocks[block].instructions[instruction - fn.instructionStart[block]];
      const edge = draft.blocks[block].edges.find(({ unsplittable }) => unsplittable);
      if (error.culprit === 'operand' && edge) edge.unsplittable = false;
      else if (error.culprit === 'instruction' && culprit.flags & InstructionFlag.WritesFlags) {
        culprit.flags &= ~(InstructionFlag.WritesFlags | InstructionFlag.HasFlagSafeForm);
      } else throw error;
    }
  }
}

/** A valid function for the target, in SSA form or not, that may use every kind of constraint, flag and edge. */
export function randomFunction(target: Target, seed: number, options: RandomFunctionOptions = {}): MachineFunction {
  const random = new Random(seed, PURPOSE);
  const style = {
    ...randomStyle(random),
    ...(!options.groups && { group: 0 }),
    ...(!options.memorySizes && { statedMemory: 0 }),
  };
  const usualSize = random.chance(0.02) ? 300 : random.pick([4, 10, 20, 20, 40, 80]);
  const size = options.size ?? usualSize;
  const draft: Draft = {
    name: `random${seed}`,
    convention: random.below(target.conventions.length),
    reserved: randomReserved(random, target),
    returnsTwice: random.chance(0.05),
    values: [],
    blocks: randomGraph(random, style, 1 + Math.floor(size / random.pick([1.5, 3, 3, 6, 30]))),
  };
  const filler = new Filler(random, style, target, draft);
  filler.fill(size);
  if (options.runtime)
    addRuntimeConstraints(random, target, draft, (instruction) => filler.maker.fits(instruction, true));
  return withRulesRestored(draft, target);
}
