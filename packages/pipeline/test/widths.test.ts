import { allocatedBlocks, type Target } from '@spillway/ir';
import { boundPlacement, buildSpillModel, placeByAuction } from '@spillway/spill-code';
import { checkPlacement, makePlacement } from '@spillway/spill-model';
import { constructSsa } from '@spillway/ssa';
import { checkConformance, randomFunction, randomTarget } from '@spillway/testing';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import { allocate, findSolver, loadSolvers, presetNames } from '../src/index.js';

beforeAll(loadSolvers);

/** Eight singles, which pair into doubles and quads. */
const target: Target = {
  ...toy,
  banks: [
    {
      name: 'float',
      registers: Array.from({ length: 8 }, (_, bit) => `s${bit}`),
      size: 4,
      allocatable: 0xff,
      parts: [],
      canSwap: false,
    },
  ],
  classes: [
    { name: 's', bank: 0, members: 0xff, size: 4, alignment: 4 },
    { name: 'd', bank: 0, members: 0x55, units: 2, size: 8, alignment: 4 },
    { name: 'q', bank: 0, members: 0x11, units: 4, size: 16, alignment: 4 },
  ],
  conventions: [{ name: 'c', calleeSaved: [0], clobbers: [0xff] }],
};
const brokenPairs = 'a:\n%x:d, %y:d = new\n%z:s = new\nwipe !clobbers(s0, s2, s4)\nuse %x, %y, %z';

describe.each(presetNames)('%s', (preset) => {
  function editsOf(body: string, block?: number) {
    const fn = toyFunction(body, '', target);
    const { allocation } = allocate(fn, target, { preset });
    const steps = block === undefined ? allocation.edits : allocatedBlocks(fn, target, allocation)[block].steps;
    return steps.flatMap((step) =>
      'registerClass' in step ? `${step.kind}.${target.classes[step.registerClass].name}` : [],
    );
  }

  test('values of three widths fill the bank without a move', () => {
    expect(editsOf('a:\n%a:s = new\n%b:d = new\n%c:s = new\n%d:q = new\nuse %a, %b, %c, %d')).toEqual([]);
  });

  test('narrow values are packed, so that a loop finds its wide places free', () => {
    const body = `entry:
      %a:s, %b:s, %c:s, %d:s, %e:s, %f:s, %g:s, %h:s = new
      use %b, %d, %f, %h
      -> loop
    loop:
      %w:q = new
      branch %w, %a, %c, %e, %g !terminator
      -> loop[probability 0.9], exit
    exit:`;
    expect(editsOf(body)).toEqual([]);
  });

  test('scattered singles move aside for a quad, and nothing is spilled', () => {
    const edits = editsOf('a:\n%a:s[fixed s1], %b:s[fixed s6] = new\n%w:q = new\nuse %w, %a, %b');
    expect(edits).toEqual(['move.s']);
  });

  test('where units are free but no pair is, a double is spilled and the single stays', () => {
    expect(editsOf(brokenPairs)).toEqual(['store.d', 'reload.d']);
  });

  test('a double changes places with two singles in a full bank', () => {
    const body = `a:
      %x:d[fixed s0], %a:s[fixed s2], %b:s[fixed s3], %q:q[fixed s4] = arguments
      jump %x[fixed s2], %a[fixed s0], %b[fixed s1], %q[fixed s4] !terminator`;
    expect(editsOf(body)).toEqual(['store.d', 'move.s', 'move.s', 'reload.d']);
  });

  test('random functions with widths and groups keep their meaning', () => {
    for (let seed = 0; seed < (preset === 'aggressive' ? 10 : 40); seed++) {
      const random = randomTarget(seed, { widths: true, largeBanks: seed % 8 === 0 });
      checkConformance(random, (fn) => allocate(fn, random, { preset }).allocation, { seed, cases: 1, groups: true });
    }
  });
});

test('a placement with units enough but too few whole places is refused', () => {
  const model = buildSpillModel({ fn: toyFunction(brokenPairs, '', target) }, target);
  expect(() => checkPlacement(model, makePlacement(model))).toThrow(
    'instruction 2: 2 free places of 2 units of bank float are needed and there are 1',
  );
});

test.each(['', '!clobbers(s0)'])(
  'more definitions than registers %s are refused by the model, and taken by the pipeline',
  (more) => {
    const fn = toyFunction(
      `a:\n%a:q[memory], %b:q[memory], %c:q[memory] = new !many-memory-operands ${more}\nuse %a\nuse %b\nuse %c`,
      '',
      target,
    );
    expect(() => buildSpillModel({ fn }, target)).toThrow("more definitions than registers need the pipeline's");
    expect(allocate(fn, target).allocation.slots.length).toBeGreaterThan(0);
  },
);

test('a solver that does not take widths refuses them', () => {
  const fn = toyFunction(brokenPairs, '', target);
  const { solve } = findSolver('greedy')!;
  for (const spiller of [findSolver('layered'), { name: 'mine', requires: [], solve }])
    expect(() => allocate(fn, target, { spiller })).toThrow(expect.objectContaining({ reason: 'one-unit' }));
});

test('the bound holds with widths, and is of use', () => {
  const shares = Array.from({ length: 80 }, (_, seed) => {
    const random = randomTarget(seed, { widths: true });
    const model = buildSpillModel(constructSsa(randomFunction(random, seed)), random);
    const { cost } = placeByAuction(model, { openingPrice: 1 / 512, step: 1.2, restarts: 8 });
    return cost > 0 ? [boundPlacement(model, Infinity) / cost] : [];
  }).flat();
  expect(Math.max(...shares)).toBeLessThan(1 + 1e-6);
  expect(shares.reduce((sum, share) => sum + share) / shares.length).toBeGreaterThan(0.6);
});
