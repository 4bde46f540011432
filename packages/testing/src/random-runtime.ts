/** Adds to a finished random function what a language's runtime asks for. */
import { InstructionFlag, NONE, OperandFlag, registerAt, type Register, type Target, type Value } from '@spillway/ir';
import { emptyBlock, unitsOf, type Draft, type DraftInstruction, type DraftOperand } from '@spillway/ir/internal';
import { times, type Random } from './random.js';

const VANISHES = InstructionFlag.Copy | InstructionFlag.Rematerializable;
const FIXED_SLOTS = 12;

/** Copies and phis join values that must be references together, or not at all. */
function markReferences(random: Random, target: Target, { values, blocks }: Draft): void {
  const instructions = blocks.flatMap((block) => block.instructions);
  const joined: Value[][] = [
    ...instructions
      .filter(({ flags }) => flags & InstructionFlag.Copy)
      .map(({ operands }) => operands.map(({ value }) => value)),
    ...blocks.flatMap(({ phis }) => phis.map(({ value, inputs }) => [value, ...inputs.map((input) => input.value)])),
  ];
  const share = random.pick([0.5, 0.9, 1]);
  for (const value of values) value.reference = unitsOf(target, value.registerClass) === 1 && random.chance(share);
  for (const { flags, operands } of instructions)
    if (flags & InstructionFlag.ConstantLoad) values[operands[0].value].reference = false;
  const sizeOf = (value: Value): number => target.classes[values[value].registerClass].size;
  for (let changed = true; changed;) {
    changed = false;
    for (const group of joined) {
      if (group.every((value) => values[value]?.reference && sizeOf(value) === sizeOf(group[0]))) continue;
      for (const value of group.filter((each) => values[each]?.reference)) {
        values[value].reference = false;
        changed = true;
      }
    }
  }
}

/** A second entry defines every value and joins the code anywhere, as one from an interpreter does. */
function addEntry(random: Random, draft: Draft, define: (value: Value) => DraftInstruction): void {
  const { blocks } = draft;
  for (const { edges, phis } of blocks) {
    for (const edge of edges) edge.target++;
    for (const input of phis.flatMap(({ inputs }) => inputs)) input.block++;
  }
  const count = blocks[0].count === undefined ? undefined : 1;
  const edgeTo = (target: number): Draft['blocks'][0]['edges'][0] => ({
    target,
    probability: undefined,
    unsplittable: false,
  });
  const entries = {
    opcode: 'entries',
    flags: InstructionFlag.Entries | InstructionFlag.Terminator,
    clobbers: undefined,
    operands: [],
  };
  blocks.unshift({
    ...emptyBlock(undefined, count),
    instructions: [entries],
    edges: [edgeTo(1), edgeTo(blocks.length + 1)],
  });
  const joins = random.between(1, blocks.length - 1);
  for (const phi of blocks[joins].phis) phi.inputs.push({ block: blocks.length, value: phi.value });
  blocks.push({
    ...emptyBlock(undefined, count),
    instructions: [...draft.values.keys()].map(define),
    edges: [edgeTo(joins)],
  });
}

class Decorator {
  private readonly rates: Record<'safepoint' | 'late' | 'stack' | 'reserved' | 'hint' | 'manyResults', number>;

  constructor(
    private readonly random: Random,
    private readonly target: Target,
    private readonly draft: Draft,
  ) {
    const rate = (usual: number): number => usual * random.pick([0, 1, 1, 3]);
    this.rates = {
      safepoint: rate(0.3),
      late: rate(0.2),
      stack: rate(0.1),
      reserved: rate(0.05),
      hint: rate(0.1),
      manyResults: rate(0.03),
    };
  }

  plain(value: Value, flags: number): DraftOperand {
    return { value, flags, registerClass: this.draft.values[value].registerClass, part: NONE, fixed: NONE, tie: NONE };
  }

  /** `earlier` has values that are surely defined here. */
  decorated(instruction: DraftInstruction, earlier: readonly Value[]): DraftInstruction {
    const { random, rates, draft } = this;
    const operands = instruction.operands.map((operand) => ({ ...operand }));
    let { flags } = instruction;
    if (random.chance(rates.safepoint)) flags |= InstructionFlag.Safepoint;
    if (earlier.length > 0 && random.chance(rates.late)) {
      operands.push(
        ...times(random.between(1, 6), () => this.plain(random.pick(earlier), OperandFlag.Late | OperandFlag.Memory)),
      );
    }
    for (const operand of operands) this.constrain(operand, operands);
    if (operands.length > 0 && random.chance(rates.reserved)) {
      const { registerClass } = random.pick(operands);
      operands.push({
        value: NONE,
        flags: 0,
        registerClass,
        part: NONE,
        fixed: this.registerFor(registerClass),
        tie: NONE,
      });
    }
    if (operands.length > 0 && random.chance(rates.manyResults)) {
      const { registerClass } = random.pick(operands);
      const fresh = (): Value => draft.values.push({ name: undefined, registerClass }) - 1;
      operands.push(...times(random.between(2, 9), () => this.plain(fresh(), OperandFlag.Def | OperandFlag.Memory)));
      flags |= InstructionFlag.ManyMemoryOperands;
    }
    return { ...instruction, flags, operands };
  }

  private registerFor(registerClass: number): Register {
    const { bank } = this.target.classes[registerClass];
    return registerAt(bank, this.random.below(this.target.banks[bank].registers.length));
  }

  private constrain(operand: DraftOperand, operands: readonly DraftOperand[]): void {
    const { random, rates } = this;
    if (random.chance(rates.hint)) operand.hint = this.registerFor(operand.registerClass);
    const isFreeUse = !(operand.flags & OperandFlag.Def) && operand.tie === NONE && operand.value !== NONE;
    if (isFreeUse && random.chance(rates.late / 2)) operand.flags |= OperandFlag.Late;
    if (!random.chance(rates.stack)) return;
    const fixedSlot = random.chance(0.6) ? `arg${random.below(FIXED_SLOTS)}` : undefined;
    for (const each of operand.tie === NONE ? [operand] : [operand, operands[operand.tie]]) {
      Object.assign(each, {
        flags: (each.flags & ~OperandFlag.Memory) | OperandFlag.Stack,
        fixed: NONE,
        part: NONE,
        fixedSlot,
      });
    }
  }
}

/** Changes only what `fits` accepts. */
export function addRuntimeConstraints(
  random: Random,
  target: Target,
  draft: Draft,
  fits: (instruction: DraftInstruction) => boolean,
): void {
  const decorator = new Decorator(random, target, draft);
  if (random.chance(0.2)) {
    addEntry(random, draft, (value) => ({
      opcode: 'new',
      flags: 0,
      clobbers: undefined,
      operands: [decorator.plain(value, OperandFlag.Def)],
    }));
  }
  for (const block of draft.blocks) {
    const earlier = block.phis.map(({ value }) => value);
    block.instructions = block.instructions.map((instruction) => {
      const valueCount = draft.values.length;
      const changed =
        instruction.flags & (VANISHES | InstructionFlag.Entries)
          ? instruction
          : decorator.decorated(instruction, earlier);
      const chosen = changed === instruction || fits(changed) ? changed : instruction;
      if (chosen === instruction) draft.values.length = valueCount;
      earlier.push(...chosen.operands.flatMap(({ value }) => (value === NONE ? [] : [value])));
      return chosen;
    });
  }
  markReferences(random, target, draft);
}
