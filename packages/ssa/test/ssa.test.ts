import { NONE, OperandFlag, validate, type MachineFunction } from '@spillway/ir';
import { analyzeControlFlow } from '@spillway/liveness';
import { randomFunction, randomTarget } from '@spillway/testing';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import { constructSsa, forwardCopies } from '../src/index.js';

/** Follows one path, and lists for each use the step whose definition it reads. */
function trace(fn: MachineFunction, seed: number) {
  const content = new Map<number, string>();
  const reads: (string | undefined)[] = [];
  for (let step = 0, block = 0, previous = NONE; step < 60; step++) {
    const before = new Map(content);
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) {
      content.set(
        fn.phiValue[phi],
        before.get(fn.phiInputValue[fn.phiInputBlock.indexOf(previous, fn.phiInputStart[phi])])!,
      );
    }
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      for (const role of [0, OperandFlag.Def]) {
        for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
          if ((fn.operandFlags[operand] & OperandFlag.Def) !== role) continue;
          if (role) content.set(fn.operandValue[operand], `${step}:${operand}`);
          else reads.push(content.get(fn.operandValue[operand]));
        }
      }
    }
    const ways = fn.edgeStart[block + 1] - fn.edgeStart[block];
    if (ways === 0) break;
    [previous, block] = [
      block,
      fn.edgeTarget[fn.edgeStart[block] + ((Math.imul(seed + step, 0x9e3779b1) >>> 16) % ways)],
    ];
  }
  return reads;
}

test('random functions become valid SSA and read what they read before', () => {
  for (let seed = 0; seed < 200; seed++) {
    const target = randomTarget(seed);
    const fn = randomFunction(target, seed);
    const ssa = constructSsa(fn).fn;
    validate(ssa, target);
    const defined = [...analyzeControlFlow(ssa).tree.preorder].flatMap((block) => {
      const [from, to] = [block, block + 1].map((at) => ssa.operandStart[ssa.instructionStart[at]]);
      const definitions = ssa.operandValue
        .subarray(from, to)
        .filter((_, at) => ssa.operandFlags[from + at] & OperandFlag.Def);
      return [...definitions, ...ssa.phiValue.subarray(ssa.phiStart[block], ssa.phiStart[block + 1])];
    });
    expect(new Set(defined).size).toBe(defined.length);
    for (const path of [1, 100, 10_000]) expect(trace(ssa, path)).toEqual(trace(fn, path));
  }
});

test('a phi appears only where versions meet and the variable is live', () => {
  const { fn, variable } = constructSsa(
    toyFunction(`entry:
      %i:word = new
      %same:word = new
      %same = new
      %unread:word = new
      -> outer
    outer:
      -> inner
    inner:
      %unread = use %same
      branch !terminator
      -> inner, latch
    latch:
      %i = add %i
      -> outer`),
  );
  expect([...fn.phiStart]).toEqual([0, 0, 1, 1, 1]);
  expect(fn.valueNames[variable[fn.phiValue[0]]]).toBe('i');
});

test.each([
  ['into a fixed use', '%t:word = copy %a\ncall %t[fixed r0]', 1],
  ['into a tie', '%t:word = copy %a\n%t[tied 1] = neg %t\nuse %t, %a', 1],
  ['out of a fixed definition', 'use %a\n%t:word[fixed r0] = call\n%a = copy %t\nuse %a', 1],
  ['past a new definition of its source', 'use %a\n%t:word = copy %a\n%a = new\ncall %t[fixed r0], %a', 0],
  ['with a second use', '%a = new\n%t:word = copy %a\ncall %t[fixed r0]\nuse %t', 0],
  ['between values that never change', '%t:word = copy %a\n%u:word = copy %t\nuse %t, %u\nuse %u', 2],
])('forwarding a copy %s', (_, body, folded) => {
  const fn = forwardCopies(toyFunction(`entry:\n%a:word = new\nuse %a\n${body}`), toy);
  expect(fn.operandValue.filter((value) => value === NONE).length).toBe(2 * folded);
});
