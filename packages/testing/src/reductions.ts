/** The ways to make a function simpler. Each changes a draft in place; the result need not be valid. */
import { NONE, OperandFlag, type Block, type Value } from '@spillway/ir';
import type { Draft, DraftBlock, DraftInstruction, DraftOperand } from '@spillway/ir/internal';

export type Reduction = (draft: Draft) => void;

function removeOperands(
  instruction: DraftInstruction,
  doomed: (operand: DraftOperand, index: number) => boolean,
): void {
  const all = instruction.operands;
  const kept = all.filter((operand, index) => !doomed(operand, index));
  for (const operand of kept) {
    operand.tie = kept.indexOf(all[operand.tie]);
    operand.follows = kept.indexOf(all[operand.follows ?? NONE]);
  }
  instruction.operands = kept;
  const commutable = kept.filter(({ flags }) => flags & OperandFlag.Commutable);
  if (commutable.length === 2 && commutable.some(({ tie }) => tie !== NONE)) return;
  for (const operand of commutable) operand.flags &= ~OperandFlag.Commutable;
}

function renameValues({ blocks }: Draft, rename: (value: Value) => Value): void {
  for (const { phis, instructions } of blocks) {
    const mentions = [
      ...phis,
      ...phis.flatMap(({ inputs }) => inputs),
      ...instructions.flatMap(({ operands }) => operands),
    ];
    for (const mention of mentions) if (mention.value !== NONE) mention.value = rename(mention.value);
  }
}

/** Drops what mentions a value that has no definition left, and renumbers the values that remain. */
export function tidy(draft: Draft): void {
  const defined = new Set<Value>();
  for (let size = NONE; size !== defined.size;) {
    size = defined.size;
    defined.clear();
    for (const { phis, instructions } of draft.blocks) {
      for (const { value } of phis) defined.add(value);
      for (const { value, flags } of instructions.flatMap(({ operands }) => operands))
        if (flags & OperandFlag.Def) defined.add(value);
    }
    for (const block of draft.blocks)
      block.phis = block.phis.filter(({ inputs }) => inputs.every(({ value }) => defined.has(value)));
  }
  for (const instruction of draft.blocks.flatMap(({ instructions }) => instructions)) {
    for (const operand of instruction.operands) if (!defined.has(operand.value)) operand.value = NONE;
  }
  const kept = [...defined].sort((a, b) => a - b);
  const numbers = new Map(kept.map((value, index) => [value, index]));
  draft.values = kept.map((value) => draft.values[value]);
  renameValues(draft, (value) => numbers.get(value) as Value);
}

function removeEdge({ blocks }: Draft, from: Block, to: Block): void {
  blocks[from].edges = blocks[from].edges.filter(({ target }) => target !== to);
  for (const edge of blocks[from].edges) edge.probability = undefined;
  for (const phi of blocks[to].phis) phi.inputs = phi.inputs.filter(({ block }) => block !== from);
}

function removeBlock(draft: Draft, doomed: Block): void {
  for (const { target } of draft.blocks[doomed].edges) removeEdge(draft, doomed, target);
  draft.blocks.forEach(
    ({ edges }, from) => edges.some(({ target }) => target === doomed) && removeEdge(draft, from, doomed),
  );
  draft.blocks.splice(doomed, 1);
  for (const { edges, phis } of draft.blocks) {
    for (const edge of edges) if (edge.target > doomed) edge.target--;
    for (const input of phis.flatMap(({ inputs }) => inputs)) if (input.block > doomed) input.block--;
  }
}

/** Appends a successor to a block, which takes over its edges. */
function absorb(draft: Draft, block: Block, successor: Block): void {
  const { blocks } = draft;
  for (const { target } of blocks[block].edges) removeEdge(draft, block, target);
  blocks[block].instructions.push(...blocks[successor].instructions);
  blocks[block].edges = blocks[successor].edges;
  blocks[successor].edges = [];
  for (const { phis } of blocks)
    for (const input of phis.flatMap(({ inputs }) => inputs)) if (input.block === successor) input.block = block;
  removeBlock(draft, successor);
}

function* coarse({ blocks }: Draft): Generator<Reduction> {
  for (let block = blocks.length - 1; block >= 0; block--) {
    if (blocks.length > 1) yield (draft) => removeBlock(draft, block);
    for (const { target } of blocks[block].edges) {
      yield (draft) => removeEdge(draft, block, target);
      if (target !== block && target > 0) yield (draft) => absorb(draft, block, target);
    }
    const { length } = blocks[block].instructions;
    for (let run = length; run > 0; run = run === 1 ? 0 : Math.ceil(run / 4)) {
      for (let first = length - run; first >= 0; first -= run)
        yield (draft) => draft.blocks[block].instructions.splice(first, run);
    }
    for (const [index, { value, inputs }] of blocks[block].phis.entries()) {
      yield (draft) => draft.blocks[block].phis.splice(index, 1);
      for (const input of inputs.slice(0, 2)) {
        yield (draft) => {
          draft.blocks[block].phis.splice(index, 1);
          renameValues(draft, (other) => (other === value ? input.value : other));
        };
      }
    }
  }
}

function* ofInstruction({ flags, clobbers, operands }: DraftInstruction): Generator<(copy: DraftInstruction) => void> {
  if (clobbers) yield (copy) => (copy.clobbers = undefined);
  for (let rest = flags; rest !== 0; rest &= rest - 1) yield (copy) => (copy.flags &= ~(rest & -rest));
  for (const [index, operand] of operands.entries()) {
    yield (copy) => removeOperands(copy, (_, other) => other === index);
    if (operand.fixed !== NONE) yield (copy) => (copy.operands[index].fixed = NONE);
    if (operand.part !== NONE) yield (copy) => (copy.operands[index].part = NONE);
    if ((operand.follows ?? NONE) !== NONE) yield (copy) => (copy.operands[index].follows = NONE);
    if ((operand.hint ?? NONE) !== NONE) yield (copy) => (copy.operands[index].hint = NONE);
    if (operand.fixedSlot !== undefined) yield (copy) => (copy.operands[index].fixedSlot = undefined);
    if (operand.memorySize) yield (copy) => (copy.operands[index].memorySize = 0);
    if (operand.memoryAlignment) yield (copy) => (copy.operands[index].memoryAlignment = 0);
    if (operand.tie > index) yield (copy) => (copy.operands[index].tie = copy.operands[operand.tie].tie = NONE);
    for (const flag of [OperandFlag.Memory, OperandFlag.EarlyClobber, OperandFlag.Late, OperandFlag.Stack].filter(
      (each) => operand.flags & each,
    )) {
      yield (copy) => (copy.operands[index].flags &= ~flag);
    }
    if (operand.flags & OperandFlag.Commutable) {
      yield (copy) => copy.operands.forEach((each) => (each.flags &= ~OperandFlag.Commutable));
    }
  }
}

function* ofBlock({ edges, instructions }: DraftBlock, { values }: Draft): Generator<(copy: DraftBlock) => void> {
  if (edges.some(({ probability }) => probability !== 1 / edges.length)) {
    yield (copy) => copy.edges.forEach((edge) => (edge.probability = undefined));
  }
  for (const [index, edge] of edges.entries())
    if (edge.unsplittable) yield (copy) => (copy.edges[index].unsplittable = false);
  for (const [index, instruction] of instructions.entries()) {
    for (const change of ofInstruction(instruction)) yield (copy) => change(copy.instructions[index]);
    for (const [place, { value, registerClass }] of instruction.operands.entries()) {
      const own = values[value]?.registerClass ?? registerClass;
      if (own !== registerClass) yield (copy) => (copy.instructions[index].operands[place].registerClass = own);
    }
  }
}

/** The largest first. A reduction is valid only until the next is asked for. */
export function* reductionsOf(original: Draft): Generator<Reduction> {
  yield* coarse(original);
  if (original.values.some(({ reference }) => reference))
    yield (draft) => draft.values.forEach((value) => (value.reference = false));
  if (original.returnsTwice) yield (draft) => (draft.returnsTwice = false);
  if (original.reserved.some(Boolean)) yield (draft) => (draft.reserved = draft.reserved.map(() => 0));
  if (original.blocks[0].count !== undefined)
    yield (draft) => draft.blocks.forEach((block) => (block.count = undefined));
  for (const [index, block] of original.blocks.entries()) {
    for (const change of ofBlock(block, original)) yield (draft) => change(draft.blocks[index]);
  }
}
