/** A function as plain records in the builder's vocabulary, for a pass of the user's to change. */
import { formsIn } from '../encoding.js';
import { InputError } from '../errors.js';
import { OperandFlag, type MachineFunction } from '../function.js';
import { NONE, type Value } from '../ids.js';
import { registersOf } from '../register-sets.js';
import { registerName, type RegisterSet, type Target } from '../target.js';
import { FunctionBuilder, type BlockBuilder, type BuiltFunction } from './builder.js';
import { toDraft, type DraftOperand } from './draft.js';
import {
  INSTRUCTION_SWITCHES,
  OPERAND_SWITCHES,
  type EdgeOptions,
  type FunctionOptions,
  type InstructionOptions,
  type OperandSpec,
  type ValueOptions,
} from './specs.js';

/** What `emit` takes. */
export interface EditableInstruction<Data = unknown> {
  opcode: string;
  operands: OperandSpec[];
  options?: InstructionOptions<Data>;
}

/** Edges and phis refer to blocks by these records, so blocks may be added, dropped and reordered freely. */
export interface EditableBlock<Data = unknown> {
  name?: string;
  count?: number;
  phis: { value: Value; inputs: [EditableBlock<Data>, Value][] }[];
  instructions: EditableInstruction<Data>[];
  edges: (EdgeOptions & { to: EditableBlock<Data> })[];
}

export interface EditableFunction<Data = unknown> {
  name: string;
  options: FunctionOptions;
  /** A value is its index here, so add new ones at the end. */
  values: (ValueOptions & { class: string; name?: string })[];
  blocks: EditableBlock<Data>[];
}

function switchesOf(flags: number, switches: readonly { flag: number; option: string }[]): Record<string, true> {
  return Object.fromEntries(switches.filter(({ flag }) => flags & flag).map(({ option }) => [option, true]));
}

/** Has only the constraints that the operand has, so that a pass can compare and spread it. */
function specOf(fn: MachineFunction, target: Target, operand: DraftOperand): OperandSpec {
  const { value, flags, registerClass, part, tie, follows = NONE, fixed, hint = NONE } = operand;
  const { name, bank } = target.classes[registerClass];
  const defines = (flags & OperandFlag.Def) !== 0;
  const constraints = {
    class: registerClass === fn.valueClass[value] ? undefined : name,
    fixed: fixed === NONE ? undefined : registerName(target, fixed),
    hint: hint === NONE ? undefined : registerName(target, hint),
    part: target.banks[bank].parts[part]?.name,
    tied: defines && tie !== NONE ? tie : undefined,
    follows: follows === NONE ? undefined : follows,
    fixedSlot: operand.fixedSlot,
    memorySize: operand.memorySize || undefined,
    memoryAlignment: operand.memoryAlignment || undefined,
  };
  const given = Object.fromEntries(Object.entries(constraints).filter(([, each]) => each !== undefined));
  return { ...(defines ? { def: value } : { use: value }), ...given, ...switchesOf(flags, OPERAND_SWITCHES) };
}

function toEditable<Data>(fn: MachineFunction & Partial<BuiltFunction<Data>>, target: Target): EditableFunction<Data> {
  const draft = toDraft(fn);
  const namesIn = (set: RegisterSet): string[] => registersOf(target, set).map((each) => registerName(target, each));
  const blocks = draft.blocks.map(({ name, count }): EditableBlock<Data> => ({
    name,
    count,
    phis: [],
    instructions: [],
    edges: [],
  }));
  draft.blocks.forEach(({ phis, instructions, edges }, block) => {
    blocks[block].phis = phis.map(({ value, inputs }) => ({
      value,
      inputs: inputs.map((input) => [blocks[input.block], input.value]),
    }));
    blocks[block].instructions = instructions.map(({ opcode, flags, clobbers, forms, operands }, index) => ({
      opcode,
      operands: operands.map((operand) => specOf(fn, target, operand)),
      options: {
        ...switchesOf(flags, INSTRUCTION_SWITCHES),
        ...(clobbers && { clobbers: namesIn(clobbers) }),
        ...(forms ? { shortForms: formsIn(forms) } : {}),
        data: fn.data?.[fn.instructionStart[block] + index],
      },
    }));
    blocks[block].edges = edges.map(({ target: to, ...options }) => ({ to: blocks[to], ...options }));
  });
  return {
    name: fn.name,
    options: {
      convention: target.conventions[fn.convention].name,
      reserved: namesIn(fn.reserved),
      returnsTwice: fn.returnsTwice,
      objective: fn.objective,
      encoding: fn.encoding,
    },
    values: draft.values.map(({ name, registerClass, reference }) => ({
      class: target.classes[registerClass].name,
      name,
      reference,
    })),
    blocks,
  };
}

function build<Data>({ name, options, values, blocks }: EditableFunction<Data>, target: Target): BuiltFunction<Data> {
  const builder = new FunctionBuilder<Data>(target, name, options);
  for (const { class: registerClass, name, ...options } of values) builder.value(registerClass, name, options);
  const builders = new Map(blocks.map((block) => [block, builder.block(block.name, block.count)]));
  if (builders.size < blocks.length) throw new InputError(`function ${name} lists a block twice`);
  // The builder refuses a block that is no longer in the function.
  const builderOf = (block: EditableBlock<Data>): BlockBuilder<Data> => builders.get(block) as BlockBuilder<Data>;
  for (const [{ phis, instructions, edges }, block] of builders) {
    for (const { value, inputs } of phis)
      block.phi(
        value,
        inputs.map(([from, input]) => [builderOf(from), input]),
      );
    for (const { opcode, operands, options } of instructions) block.emit(opcode, operands, options);
    for (const { to, ...options } of edges) block.edge(builderOf(to), options);
  }
  return builder.build();
}

/** Lets `change` edit a copy of a valid function, and returns that, validated. Instructions keep their `data`. */
export function editFunction<Data = unknown>(
  fn: MachineFunction & Partial<BuiltFunction<Data>>,
  target: Target,
  change: (editable: EditableFunction<Data>) => void,
): BuiltFunction<Data> {
  const editable = toEditable(fn, target);
  change(editable);
  return build(editable, target);
}
