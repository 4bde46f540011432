import { NONE, OperandFlag, type MachineFunction } from '@spillway/ir';
import { randomFunction, randomTarget } from '@spillway/testing';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import { analyzeControlFlow, computeLiveSets, computePressure, nextUseDistances, valuesOf } from '../src/index.js';

const range = (starts: Int32Array, owner: number) =>
  Array.from({ length: starts[owner + 1] - starts[owner] }, (_, at) => starts[owner] + at);

/** The textbook equations, iterated. */
function liveInByDataFlow(fn: MachineFunction, reachable: Int32Array) {
  const liveIn = Array.from({ length: fn.blockCount }, () => new Set<number>());
  for (let changed = true; changed;) {
    changed = false;
    for (const block of reachable) {
      const live = new Set(range(fn.edgeStart, block).flatMap((edge) => [...liveIn[fn.edgeTarget[edge]]]));
      fn.phiInputBlock.forEach((from, input) => from === block && live.add(fn.phiInputValue[input]));
      for (const instruction of range(fn.instructionStart, block).reverse()) {
        const operands = range(fn.operandStart, instruction).filter((operand) => fn.operandValue[operand] !== NONE);
        for (const operand of operands)
          if (fn.operandFlags[operand] & OperandFlag.Def) live.delete(fn.operandValue[operand]);
        for (const operand of operands)
          if (!(fn.operandFlags[operand] & OperandFlag.Def)) live.add(fn.operandValue[operand]);
      }
      for (const phi of range(fn.phiStart, block)) live.delete(fn.phiValue[phi]);
      changed ||= live.size > liveIn[block].size;
      liveIn[block] = live;
    }
  }
  return liveIn.map((live) => [...live].sort((a, b) => a - b));
}

test('live sets solve the data-flow equations on random functions', () => {
  for (let seed = 0; seed < 150; seed++) {
    const fn = randomFunction(randomTarget(seed), seed);
    const flow = analyzeControlFlow(fn);
    const { liveIn } = computeLiveSets(fn, flow);
    expect(Array.from({ length: fn.blockCount }, (_, block) => [...valuesOf(liveIn, block)])).toEqual(
      liveInByDataFlow(fn, flow.tree.preorder),
    );
  }
});

const loop = toyFunction(`entry:
  %late:word = new
  %step:word = new
  %start:word = new
  %v:vec = new
  -> loop
loop:
  %i:word = phi entry %start, loop %next
  nothing
  %next:word, %dead:word = add %i, %step
  branch !terminator
  -> loop[probability 0.75], exit
exit:
  use %late, %v`);

test('pressure is counted by bank, with dead definitions', () => {
  const { maxlive, atInstruction } = computePressure(loop, toy, computeLiveSets(loop, analyzeControlFlow(loop)));
  expect(maxlive).toEqual([4, 1]);
  expect([...atInstruction[0]]).toEqual([1, 2, 3, 3, 3, 4, 3, 1]);
});

test('a use after a loop is further than one inside it', () => {
  const flow = analyzeControlFlow(loop);
  const live = computeLiveSets(loop, flow);
  const distances = nextUseDistances(loop, flow, live, 100);
  const atLoop = [...valuesOf(live.liveIn, 1)].map((value, at) => [
    loop.valueNames[value],
    distances[live.liveIn.start[1] + at],
  ]);
  expect(Object.fromEntries(atLoop)).toEqual({ late: 103, step: 1, v: 103 });
});

test('measured counts replace the estimate', () => {
  expect([...analyzeControlFlow(loop).frequency]).toEqual([1, 4, 1]);
  expect([...analyzeControlFlow({ ...loop, blockCounts: Float64Array.of(2, 100, 2) }).frequency]).toEqual([1, 50, 1]);
});
