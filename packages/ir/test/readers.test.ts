import { allocatedBlocks, layOutSlots, printAllocation, registersToSave } from '../src/index.js';
import { handAllocated } from './hand-allocation.js';
import { toy } from './toy-target.js';

const { fn, allocation } = handAllocated(
  `a:
     %k:byte = li !rematerializable                       @ removed
     %x:word, %y:word = f                                 @ r0 r2
     + store r0 slot1
     %z:word[tied 1] = add %x[commutable], %y[commutable] @ commuted r2 r0 r2
     + remat 0 r1
     br %k, %x[part high] !terminator                     @ r1 r0
     -> a, b
     + move r1 r0 byte
   b:`,
  [
    [1, 1],
    [4, 4],
    [16, 16],
    [1, 1],
  ],
);

test('steps come in the order to emit them, with registers named by part or width', () => {
  const [{ steps, edges }] = allocatedBlocks(fn, toy, allocation);
  expect(steps.map((step) => (step.kind === 'instruction' ? step.names.join() : step.kind))).toEqual([
    'r0,r2',
    'store',
    'r2,r2,r0',
    'rematerialize',
    'b1,h0',
  ]);
  expect(edges.map(({ target, edits }) => [target, edits.length])).toEqual([
    [0, 0],
    [1, 1],
  ]);
});

test('the frame has aligned slots and the callee-saved registers that are written', () => {
  expect(layOutSlots(allocation)).toEqual({ offsets: [0, 4, 16, 32], size: 48, alignment: 16 });
  expect(registersToSave(fn, toy, allocation)).toEqual([2]);
});

test('the listing shows locations and edits in place', () => {
  expect(printAllocation(fn, toy, { ...allocation, slots: allocation.slots.slice(0, 2) })).toBe(`function f {
  slot0 size 1, alignment 1
  slot1 size 4, alignment 4
a:
  r0, r2 = f                             # %x, %y
+ slot1 = store.word r0
  r2 = add r2, r0                        # %z, %y, %x
+ r1 = rematerialize li                  # %k
  br b1, h0                              # %k, %x
  -> a, b
a -> b:
+ b0 = move.byte b1
b:
}
`);
});
