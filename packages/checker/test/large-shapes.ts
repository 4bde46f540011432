import {
  InstructionFate,
  NONE,
  OperandFlag,
  siteCount,
  slotLocation,
  type Allocation,
  type MachineFunction,
} from '@spillway/ir';
import { emptyBlock, fromDraft, type DraftBlock } from '@spillway/ir/internal';

const instruction = (value: number, flags: number) => ({
  opcode: 'op',
  flags: 0,
  clobbers: undefined,
  operands: [{ value, flags: flags | OperandFlag.Memory, registerClass: 0, part: NONE, fixed: NONE, tie: NONE }],
});
const define = (value: number) => instruction(value, OperandFlag.Def);
const use = (value: number) => instruction(value, 0);
const branch = { opcode: 'br', flags: 2, clobbers: undefined, operands: [] };
const range = (count: number) => Array.from({ length: count }, (_, index) => index);

function block(instructions: DraftBlock['instructions'], targets: number[]): DraftBlock {
  const edges = targets.map((target) => ({ target, probability: undefined, unsplittable: false }));
  return { ...emptyBlock(), instructions: [...instructions, branch], edges };
}

/** Graphs in which `n` values are each live across about `n` blocks. */
export const SHAPES: Record<string, (n: number) => DraftBlock[]> = {
  diamonds: (n) => [
    ...range(n).flatMap((i) => [
      block([], [3 * i + 1, 3 * i + 2]),
      block([define(i)], [3 * i + 3]),
      block([define(i)], [3 * i + 3]),
    ]),
    block(range(n).map(use), []),
  ],
  'loops in a row': (n) => [
    ...range(n).flatMap((i) => [block([define(i)], [2 * i + 2, 2 * i + 1]), block([use(i)], [2 * i])]),
    block(range(n).map(use), []),
  ],
  'nested do-while loops': (n) => [
    ...range(n).map((i) => block([define(i)], [i + 1])),
    ...range(n).map((i) => block([use(n - 1 - i), define(n - 1 - i)], [n - i, n + i + 1])),
    block([], []),
  ],
  'nested while loops': (n) => [
    ...range(n).map((i) => block([define(i)], [i + 1, 2 * n - i + 1])),
    block([], [n + 1]),
    ...range(n).map((i) => block([use(n - 1 - i)], [n - 1 - i])),
    block([], []),
  ],
  'a switch in a loop': (n) => [
    block(range(n).map(define), [1]),
    block(
      [],
      range(n).map((i) => i + 2),
    ),
    ...range(n).map((i) => block([use(i)], [1])),
  ],
};

/** Each value lives in a slot of its own. */
export function inSlots(blocks: DraftBlock[], count: number): { fn: MachineFunction; allocation: Allocation } {
  const values = range(count).map(() => ({ name: undefined, registerClass: 0 }));
  const fn = fromDraft({ name: 'large', convention: 0, reserved: [0, 0], returnsTwice: false, values, blocks });
  const allocation = {
    operandLocations: fn.operandValue.map(slotLocation),
    instructionFates: new Uint8Array(fn.instructionCount).fill(InstructionFate.Kept),
    slots: values.map(() => ({ size: 4, alignment: 4 })),
    edits: [],
    editStart: new Int32Array(siteCount(fn) + 1),
  };
  return { fn, allocation };
}
