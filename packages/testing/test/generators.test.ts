import {
  bitOfRegister,
  editFunction,
  InputError,
  InstructionFlag,
  NONE,
  OperandFlag,
  parseSir,
  printSir,
  validate,
} from '@spillway/ir';
import { fromDraft, toDraft, type Draft } from '@spillway/ir/internal';
import { builtinTargets } from '@spillway/target-descriptions';
import { randomFunction, randomTarget, shrink } from '../src/index.js';
import { Random } from '../src/random.js';

const cases = Array.from({ length: 250 }, (_, seed) => {
  const target = randomTarget(seed, { widths: seed % 3 === 0, largeBanks: seed % 5 === 0 });
  return {
    target,
    fn: randomFunction(target, seed, { groups: seed % 2 === 0, memorySizes: seed % 4 === 0, runtime: seed % 7 < 2 }),
  };
});

test('a seed always gives the same case', () => {
  const target = randomTarget(11);
  expect(printSir([randomFunction(target, 11)], target)).toBe(printSir([cases[11].fn], cases[11].target));
});

test('every flag and constraint turns up', () => {
  const union = (column) => cases.reduce((all, { fn }) => fn[column].reduce((a, b) => a | b, all), 0);
  expect(union('instructionFlags')).toBe(InstructionFlag.Entries * 2 - 1);
  expect(union('operandFlags')).toBe(OperandFlag.Stack * 2 - 1);
  expect(union('edgeUnsplittable')).toBe(1);
  for (const column of ['operandPart', 'operandFixed', 'operandTie', 'instructionClobbers', 'phiValue']) {
    expect(cases.filter(({ fn }) => fn[column].some((entry) => entry !== NONE)).length).toBeGreaterThan(20);
  }
});

test('widths, groups, large banks and memory sizes turn up only when asked for', () => {
  const has = {
    widths: ({ fn, target }) => fn.valueClass.some((index) => target.classes[index].units > 1),
    groups: ({ fn }) => fn.operandFollows !== undefined,
    largeBanks: ({ fn }) => fn.operandFixed.some((register) => bitOfRegister(register) >= 32),
    memorySizes: ({ fn }) => fn.operandMemorySize !== undefined,
  };
  for (const [feature, period] of Object.entries({ widths: 3, groups: 2, largeBanks: 5, memorySizes: 4 })) {
    const seeds = [...cases.keys()].filter((seed) => has[feature](cases[seed]));
    expect(seeds.length).toBeGreaterThan(10);
    expect(seeds.filter((seed) => seed % period !== 0)).toEqual([]);
  }
});

test('every function survives .sir text', () => {
  const real = builtinTargets.map((target) => ({ target, fn: randomFunction(target, 1, { size: 200 }) }));
  for (const { fn, target } of [...cases, ...real]) {
    const [again] = parseSir(printSir([fn], target), target).functions;
    expect(JSON.stringify(toDraft(again))).toBe(JSON.stringify(toDraft(fn)));
  }
});

test('every function survives editing, with its data', () => {
  for (const { fn, target } of cases.slice(0, 100)) {
    const data = [...fn.opcode.keys()];
    const again = editFunction({ ...fn, data }, target, () => {});
    expect([printSir([again], target), again.data]).toEqual([printSir([fn], target), data]);
  }
});

/** Searches the paths from the entry for each value in turn. */
function hasUndefinedUse({ blocks, values }: Draft) {
  return values.some((_, value) => {
    const entered = new Set([0]);
    for (const block of entered) {
      const mentions = ({ operands }, def) =>
        operands.some((o) => o.value === value && (o.flags & OperandFlag.Def) === def);
      if (blocks[block].phis.some((phi) => phi.value === value)) continue;
      const first = blocks[block].instructions.find((each) => mentions(each, 0) || mentions(each, 1));
      if (first && mentions(first, 0)) return true;
      for (const { target } of first ? [] : blocks[block].edges) {
        const inputs = blocks[target].phis.flatMap((phi) => phi.inputs);
        if (inputs.some((input) => input.block === block && input.value === value)) return true;
        entered.add(target);
      }
    }
    return false;
  });
}

test('validation finds exactly the uses that some path leaves undefined', () => {
  const verdicts = cases.flatMap(({ fn, target }, seed) =>
    [0, 1, 2, 3].map((round) => {
      const random = new Random(seed, round);
      const draft = toDraft(fn);
      for (const edge of draft.blocks.flatMap(({ edges }) => edges)) edge.unsplittable = false;
      const instructions = draft.blocks.flatMap((block) => block.instructions);
      for (const instruction of instructions) instruction.flags &= ~InstructionFlag.ReadsFlags;
      const victim = random.pick(instructions);
      if (victim) Object.assign(victim, { operands: [], flags: victim.flags & InstructionFlag.Terminator });
      const run = () => validate(fromDraft(draft), target);
      const broken = hasUndefinedUse(draft);
      if (broken) expect(run).toThrow(InputError);
      else expect(run).not.toThrow();
      return broken;
    }),
  );
  expect(verdicts.filter(Boolean).length).toBeGreaterThan(100);
});

test('shrinking leaves only what the failure needs', () => {
  const hasTiedEarlyClobber = (fn) =>
    fn.operandFlags.some((flags, o) => flags & OperandFlag.EarlyClobber && fn.operandTie[o] !== NONE);
  const { fn, target } = cases.find((each) => each.fn.instructionCount > 40 && hasTiedEarlyClobber(each.fn))!;
  const small = shrink(fn, target, hasTiedEarlyClobber);
  expect([small.blockCount, small.instructionCount, small.operandValue.length]).toEqual([1, 1, 2]);
});
