/** A function as nested records, which are easy to make and to change, and the way between them and columns. */
import { bytes, floats, ints } from '@spillway/arrays';
import type { Objective } from '../encoding.js';
import type { MachineFunction } from '../function.js';
import { NONE, type Block, type Register, type RegisterClass, type Value } from '../ids.js';
import type { RegisterSet } from '../target.js';

export interface DraftOperand {
  value: Value;
  flags: number;
  registerClass: RegisterClass;
  part: number;
  fixed: Register;
  /** The index of the partner within the instruction, or `NONE`. */
  tie: number;
  memorySize?: number;
  memoryAlignment?: number;
  /** The index within the instruction of the operand that this one follows. */
  follows?: number;
  hint?: Register;
  fixedSlot?: string;
}

export interface DraftInstruction {
  opcode: string;
  flags: number;
  clobbers: RegisterSet | undefined;
  forms?: number;
  operands: DraftOperand[];
}

export interface DraftBlock {
  name: string | undefined;
  count: number | undefined;
  phis: { value: Value; inputs: { block: Block; value: Value }[] }[];
  instructions: DraftInstruction[];
  /** Edges without a probability share equally what the others leave. */
  edges: { target: Block; probability: number | undefined; unsplittable: boolean }[];
}

export interface Draft {
  name: string;
  convention: number;
  reserved: RegisterSet;
  returnsTwice: boolean;
  objective?: Objective;
  encoding?: number;
  values: { name: string | undefined; registerClass: RegisterClass; reference?: boolean }[];
  blocks: DraftBlock[];
}

export function emptyBlock(name?: string, count?: number): DraftBlock {
  return { name, count, phis: [], instructions: [], edges: [] };
}

function column<Item>(items: readonly Item[], field: (item: Item) => number): Int32Array {
  const result = ints(items.length);
  for (let index = 0; index < items.length; index++) result[index] = field(items[index]);
  return result;
}

/** Undefined if no item has the field. */
function optionalColumn<Item>(
  items: readonly Item[],
  field: (item: Item) => number | undefined,
): Int32Array | undefined {
  return items.some(field) ? column(items, (item) => field(item) ?? 0) : undefined;
}

function flatten<Owner, Item>(owners: readonly Owner[], own: (owner: Owner) => readonly Item[]): [Int32Array, Item[]] {
  const start = ints(owners.length + 1);
  const items: Item[] = [];
  for (let index = 0; index < owners.length; index++) {
    for (const item of own(owners[index])) items.push(item);
    start[index + 1] = items.length;
  }
  return [start, items];
}

function probabilities(blocks: readonly DraftBlock[], edgeCount: number): Float64Array {
  const result = floats(edgeCount);
  let next = 0;
  for (const { edges } of blocks) {
    const given = edges.reduce((sum, edge) => sum + (edge.probability ?? 0), 0);
    const open = edges.reduce((count, edge) => count + Number(edge.probability === undefined), 0);
    for (const edge of edges) result[next++] = edge.probability ?? Math.max(0, 1 - given) / open;
  }
  return result;
}

/** Numbers distinct things in the order that they are first seen. */
class Interner<Item> {
  readonly items: Item[] = [];
  private readonly ids = new Map<string, number>();

  id(key: string, item: Item): number {
    let id = this.ids.get(key);
    if (id === undefined) this.ids.set(key, (id = this.items.push(item) - 1));
    return id;
  }
}

export function fromDraft(draft: Draft): MachineFunction {
  const { blocks, values } = draft;
  const [edgeStart, edges] = flatten(blocks, (block) => block.edges);
  const [phiStart, phis] = flatten(blocks, (block) => block.phis);
  const [phiInputStart, inputs] = flatten(phis, (phi) => phi.inputs);
  const [instructionStart, instructions] = flatten(blocks, (block) => block.instructions);
  const [operandStart, operands] = flatten(instructions, (instruction) => instruction.operands);
  const edgeUnsplittable = bytes(edges.length);
  edges.forEach((edge, index) => (edgeUnsplittable[index] = Number(edge.unsplittable)));
  const operandFlags = bytes(operands.length);
  const operandPart = new Int8Array(operands.length);
  const operandTie = ints(operands.length);
  let operandFollows: Int32Array | undefined;
  for (let operand = 0, instruction = 0; operand < operands.length; operand++) {
    while (operandStart[instruction + 1] <= operand) instruction++;
    const { flags, part, tie, follows = NONE } = operands[operand];
    operandFlags[operand] = flags;
    operandPart[operand] = part;
    operandTie[operand] = tie === NONE ? NONE : operandStart[instruction] + tie;
    if (follows === NONE) continue;
    operandFollows ??= ints(operands.length).fill(NONE);
    operandFollows[operand] = operandStart[instruction] + follows;
  }
  const opcodes = new Interner<string>();
  const fixedSlots = new Interner<string>();
  const columnOfIds = (id: (operand: DraftOperand) => number): Int32Array | undefined =>
    operands.some((operand) => id(operand) !== NONE) ? column(operands, id) : undefined;
  const operandFixedSlot = columnOfIds(({ fixedSlot }) =>
    fixedSlot === undefined ? NONE : fixedSlots.id(fixedSlot, fixedSlot),
  );
  const hasReferences = values.some((value) => value.reference);
  const clobberSets = new Interner<RegisterSet>();
  const counted = blocks.some((block) => block.count !== undefined);
  return {
    name: draft.name,
    convention: draft.convention,
    reserved: draft.reserved,
    returnsTwice: draft.returnsTwice,
    objective: draft.objective,
    encoding: draft.encoding,
    valueCount: values.length,
    valueClass: column(values, (value) => value.registerClass),
    valueIsReference: hasReferences ? Uint8Array.from(values, (value) => (value.reference ? 1 : 0)) : undefined,
    valueNames: values.map((value) => value.name),
    blockCount: blocks.length,
    blockNames: blocks.map((block) => block.name),
    blockCounts: counted ? Float64Array.from(blocks, (block) => block.count ?? NaN) : undefined,
    instructionStart,
    edgeStart,
    edgeTarget: column(edges, (edge) => edge.target),
    edgeProbability: probabilities(blocks, edges.length),
    edgeUnsplittable,
    phiStart,
    phiValue: column(phis, (phi) => phi.value),
    phiInputStart,
    phiInputBlock: column(inputs, (input) => input.block),
    phiInputValue: column(inputs, (input) => input.value),
    instructionCount: instructions.length,
    opcode: column(instructions, ({ opcode }) => opcodes.id(opcode, opcode)),
    opcodeNames: opcodes.items,
    instructionFlags: column(instructions, (instruction) => instruction.flags),
    instructionClobbers: column(instructions, ({ clobbers }) =>
      clobbers ? clobberSets.id(clobbers.join(), clobbers) : NONE,
    ),
    clobberSets: clobberSets.items,
    instructionForms: instructions.some(({ forms }) => forms)
      ? column(instructions, ({ forms }) => forms ?? 0)
      : undefined,
    operandStart,
    operandValue: column(operands, (operand) => operand.value),
    operandFlags,
    operandClass: column(operands, (operand) => operand.registerClass),
    operandPart,
    operandFixed: column(operands, (operand) => operand.fixed),
    operandTie,
    operandMemorySize: optionalColumn(operands, (operand) => operand.memorySize),
    operandMemoryAlignment: optionalColumn(operands, (operand) => operand.memoryAlignment),
    operandFollows,
    operandHint: columnOfIds(({ hint = NONE }) => hint),
    operandFixedSlot,
    fixedSlotNames: operandFixedSlot && fixedSlots.items,
  };
}

/** Maps the items that one owner has by a `…Start` column. */
export function mapOwned<Result>(start: Int32Array, owner: number, make: (item: number) => Result): Result[] {
  const results: Result[] = [];
  for (let item = start[owner]; item < start[owner + 1]; item++) results.push(make(item));
  return results;
}

function draftInstruction(fn: MachineFunction, instruction: number): DraftInstruction {
  const indexOf = (operand: number): number => (operand === NONE ? NONE : operand - fn.operandStart[instruction]);
  return {
    opcode: fn.opcodeNames[fn.opcode[instruction]],
    flags: fn.instructionFlags[instruction],
    clobbers: fn.clobberSets[fn.instructionClobbers[instruction]],
    forms: fn.instructionForms?.[instruction],
    operands: mapOwned(fn.operandStart, instruction, (operand) => ({
      value: fn.operandValue[operand],
      flags: fn.operandFlags[operand],
      registerClass: fn.operandClass[operand],
      part: fn.operandPart[operand],
      fixed: fn.operandFixed[operand],
      tie: indexOf(fn.operandTie[operand]),
      memorySize: fn.operandMemorySize?.[operand],
      memoryAlignment: fn.operandMemoryAlignment?.[operand],
      follows: indexOf(fn.operandFollows?.[operand] ?? NONE),
      hint: fn.operandHint?.[operand] ?? NONE,
      fixedSlot: fn.fixedSlotNames?.[fn.operandFixedSlot?.[operand] ?? NONE],
    })),
  };
}

export function toDraft(fn: MachineFunction): Draft {
  const { name, convention, reserved, returnsTwice, objective, encoding } = fn;
  const values = Array.from(fn.valueClass, (registerClass, value) => ({
    name: fn.valueNames[value],
    registerClass,
    reference: fn.valueIsReference?.[value] === 1,
  }));
  const blocks = Array.from({ length: fn.blockCount }, (_, block) => ({
    name: fn.blockNames[block],
    count: fn.blockCounts?.[block],
    phis: mapOwned(fn.phiStart, block, (phi) => ({
      value: fn.phiValue[phi],
      inputs: mapOwned(fn.phiInputStart, phi, (input) => ({
        block: fn.phiInputBlock[input],
        value: fn.phiInputValue[input],
      })),
    })),
    instructions: mapOwned(fn.instructionStart, block, (instruction) => draftInstruction(fn, instruction)),
    edges: mapOwned(fn.edgeStart, block, (edge) => ({
      target: fn.edgeTarget[edge],
      probability: fn.edgeProbability[edge],
      unsplittable: fn.edgeUnsplittable[edge] !== 0,
    })),
  }));
  return { name, convention, reserved, returnsTwice, objective, encoding, values, blocks };
}
