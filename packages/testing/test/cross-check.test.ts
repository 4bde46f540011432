/** The checker, the interpreter and `locateValues` are written apart, so each can judge the others. */
import { AllocationError, checkAllocation, locateValues } from '@spillway/checker';
import { NONE, OperandFlag, type Allocation, type Location, type Value } from '@spillway/ir';
import { allocate } from '@spillway/pipeline';
import { checkConformance, ConformanceError, interpret, randomFunction, randomTarget } from '../src/index.js';
import { Execution } from '../src/interpreter.js';
import { Random } from '../src/random.js';

const cases = Array.from({ length: 120 }, (_, seed) => {
  const target = randomTarget(seed, { widths: seed % 3 === 0, largeBanks: seed % 10 === 0 });
  const fn = randomFunction(target, seed, {
    size: 25,
    groups: seed % 4 === 0,
    memorySizes: true,
    runtime: seed % 5 < 2,
  });
  return { seed, target, fn, allocation: allocate(fn, target, { preset: seed % 2 ? 'jit' : 'balanced' }).allocation };
});

function withoutEdit(allocation: Allocation, index: number): Allocation {
  const editStart = allocation.editStart.map((start) => (start > index ? start - 1 : start));
  return { ...allocation, editStart, edits: allocation.edits.toSpliced(index, 1) };
}

function mutant(allocation: Allocation, random: Random): Allocation {
  const { edits, operandLocations } = allocation;
  if (allocation.stackMaps && random.chance(0.3)) {
    const [damaged, other] = [random.pick(allocation.stackMaps), random.pick(allocation.stackMaps)];
    const references = random.chance(0.5) ? damaged.references.slice(1) : other.references;
    return {
      ...allocation,
      stackMaps: allocation.stackMaps.map((map) => (map === damaged ? { ...map, references } : map)),
    };
  }
  const index = random.below(edits.length);
  const [edit, other] = [edits[index], random.pick(edits)];
  if (edit && random.chance(0.3)) return withoutEdit(allocation, index);
  if (edit && random.chance(0.5)) {
    const field = random.pick(Object.keys(edit).slice(1));
    return { ...allocation, edits: edits.with(index, { ...edit, [field]: other[field] ?? edit[field] }) };
  }
  if (edit && edit.kind !== 'store' && random.chance(0.2))
    return { ...allocation, edits: edits.with(index, { ...edit, to: edit.to ^ random.between(1, 3) }) };
  if (operandLocations.length === 0) return allocation;
  const location = operandLocations[random.below(operandLocations.length)];
  return { ...allocation, operandLocations: operandLocations.with(random.below(operandLocations.length), location) };
}

function faultOf(judge: () => void) {
  try {
    judge();
    return undefined;
  } catch (error) {
    if (error instanceof AllocationError) return error.message;
    throw error;
  }
}

test('a mutant that the checker passes runs correctly, and most that it rejects for their data flow do not', () => {
  const counts = { passed: 0, wrongFlow: 0, confirmed: 0 };
  for (const { seed, fn, target, allocation } of cases) {
    const random = new Random(seed, 0);
    for (let round = 0; round < 12; round++) {
      const changed = mutant(allocation, random);
      const fault = faultOf(() => checkAllocation(fn, target, changed));
      if (fault === undefined) {
        interpret(fn, target, changed, { steps: 300 });
        counts.passed++;
      } else if (fault.includes('wanted')) {
        counts.wrongFlow++;
        if (faultOf(() => interpret(fn, target, changed, { steps: 300 }))) counts.confirmed++;
      }
    }
  }
  expect(counts.passed).toBeGreaterThan(100);
  expect(counts.wrongFlow).toBeGreaterThan(100);
  expect(counts.confirmed / counts.wrongFlow).toBeGreaterThan(0.7);
});

test('a reported location always has the value, and nearly every use has one', () => {
  const counts = { uses: 0, located: 0 };
  for (const { seed, fn, target, allocation } of cases) {
    const reports = new Map<number, [Value, Location][]>();
    const values = [...fn.valueClass.keys()];
    locateValues(fn, target, allocation, values, (instruction, _, locationOf) => {
      reports.set(
        instruction,
        values.filter((value) => locationOf(value) !== NONE).map((value) => [value, locationOf(value)]),
      );
      for (let use = fn.operandStart[instruction]; use < fn.operandStart[instruction + 1]; use++) {
        if (fn.operandFlags[use] & OperandFlag.Def || fn.operandValue[use] === NONE) continue;
        if (allocation.operandLocations[use] === NONE) continue;
        counts.uses++;
        counts.located += Number(locationOf(fn.operandValue[use]) !== NONE);
      }
    });
    const execution = new Execution(fn, target, allocation);
    const wrong: unknown[] = [];
    execution.observe = (instruction) =>
      wrong.push(
        ...reports.get(instruction)!.filter(([value, at]) => !execution.agrees(value, execution.machine.at(at))),
      );
    execution.run(new Random(seed, 0), 200);
    expect({ seed, wrong }).toEqual({ seed, wrong: [] });
  }
  expect(counts.located / counts.uses).toBeGreaterThan(0.95);
});

test('a conformance run reports a faulty allocator with a small .sir file', () => {
  const target = randomTarget(1);
  const sound = (fn) => allocate(fn, target, { preset: 'jit' }).allocation;
  const forgetful = (fn) => {
    const allocation = sound(fn);
    const store = allocation.edits.findIndex(({ kind }) => kind === 'store');
    return store < 0 ? allocation : withoutEdit(allocation, store);
  };
  expect(checkConformance(target, sound, { cases: 10 }).instructions).toBeGreaterThan(50);
  expect(() => checkConformance(target, forgetful, { size: 30 })).toThrow(ConformanceError);
  expect(() => checkConformance(target, forgetful, { size: 30 })).toThrow(
    /^seed \d+ fails: .*\n\nsir 1\n(.*\n){4,16}$/,
  );
});
