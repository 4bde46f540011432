import { allocatedBlocks, printSir, type Target } from '@spillway/ir';
import { codeCost } from '@spillway/spill-model';
import { checkConformance, randomFunction, randomTarget } from '@spillway/testing';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import { allocate, loadSolvers, type AllocateOptions } from '../src/index.js';

beforeAll(loadSolvers);

const sizes = { move: 2, load: 2, store: 2, rematerialize: 4, jump: 2, save: 4 };
/** Form 0 needs r1, and form 1 the result in its first input's register. Nothing is callee-saved. */
const target: Target = {
  ...toy,
  conventions: [{ name: 'c', calleeSaved: [0, 0], clobbers: [0b1111, 0b11] }],
  encodings: [
    {
      sizes,
      shortForms: [
        { saves: 2, registers: [0b10, 0] },
        { saves: 2, tied: 'first' },
      ],
    },
  ],
};

function allocated(body: string, options: AllocateOptions = {}, attributes = '') {
  const fn = toyFunction(body, attributes, target);
  const { allocation, stats } = allocate(fn, target, { ...options, bound: true });
  const kinds = allocatedBlocks(fn, target, allocation).map(({ steps }) =>
    steps.map(({ kind }) => kind).filter((kind) => kind !== 'instruction'),
  );
  return { cost: stats.codeCost, kinds, stats };
}

test('the value with the most short forms gets the register that they need', () => {
  const body = `a:\n%x:word, %y:word, %z:word = new\nuse %y !short-forms(0)\n${'use %z !short-forms(0)\n'.repeat(3)}use %x, %y, %z`;
  expect(allocated(body).cost).toEqual({ time: 0, bytes: 2 });
});

test('a result follows its input where that is shorter', () => {
  const body = 'a:\n%x:word, %y:word = new\n%z:word = sub %y, %x !short-forms(1)\nuse %z';
  expect(allocated(body).cost).toEqual({ time: 0, bytes: 0 });
});

test('for size, an argument gives its register up to many brief values; for speed it stays', () => {
  const brief = Array.from({ length: 6 }, (_, at) => `%t${at}:word = load !short-forms(0)\nuse %t${at}`);
  const body = `a:\n%x:word[fixed r1] = arguments\n${brief.join('\n')}\nuse %x`;
  expect(allocated(body, { objective: 'size' }).cost).toEqual({ time: 1, bytes: 2 });
  expect(allocated(body).cost).toEqual({ time: 0, bytes: 12 });
});

test('the objective comes from the function unless the option overrides it', () => {
  const cold = (name: string, next: string) =>
    `branch !terminator\n-> ${name}[probability 0.01], ${next}\n${name}:\ncall !calls(c)\nuse %x\nreturn !terminator\n${next}:`;
  const body = `a:\n%x:word = new\n${cold('b', 'c')}\n${cold('d', 'e')}\nreturn !terminator`;
  const stores = (options: AllocateOptions, attributes?: string) =>
    allocated(body, options, attributes).stats.edits.stores;
  expect([stores({}), stores({}, '!objective(size)'), stores({ objective: 'speed' }, '!objective(size)')]).toEqual([
    2, 1, 2,
  ]);
  expect(() => stores({ objective: 'small' as never })).toThrow('unknown objective "small"');
  expect(() => stores({}, '!objective(small)')).toThrow('its objective must be speed or size');
});

test('finished code pays for its edits by frequency and in bytes, and for a constant of two steps twice', () => {
  const body =
    'a:\n%x:word = new\n-> loop\nloop:\ncall !calls(c)\nbranch %x !terminator\n-> loop[probability 0.75], exit\nexit:';
  expect(allocated(body).cost).toEqual({ time: 3 + 4 * 3, bytes: 4 });
  expect(allocated(body.replace('new', 'li !rematerializable !two-steps')).cost).toEqual({
    time: 2 * (4 - 1),
    bytes: 0,
  });
});

test('a copy for a phi costs nothing where its source ends at the branch', () => {
  const body = `entry:
    %least:word = new
    -> loop
  loop:
    %x:word = load
    %next:word = copy %least
    branch %x, %least !terminator
    -> smaller, latch
  smaller:
    %next = copy %x
    use %x
    -> latch
  latch:
    %least = copy %next
    branch %x !terminator
    -> loop[probability 0.9], exit
  exit:
    use %least`;
  expect(allocated(body).kinds).toEqual([[], [], ['move'], [], []]);
});

test('the objective and the forms survive .sir, and an unknown form is refused', () => {
  const text = printSir([toyFunction('a:\n%x:word = new !short-forms(0, 1)', '!objective(size)', target)], target);
  expect(text).toMatch(/!objective\(size\)[^]*!short-forms\(0, 1\)/);
  expect(() => toyFunction('a:\nnothing !short-forms(2)', '', target)).toThrow('there is no short form 2');
});

test('random functions with random forms keep their meaning, and aggressive makes them smaller', () => {
  const bytes = { jit: 0, balanced: 0, aggressive: 0 };
  for (let seed = 0; seed < 60; seed++) {
    const plain = randomTarget(seed, { widths: seed % 7 === 0, largeBanks: seed % 19 === 0 });
    const registers = plain.banks.map(() => 0x55555555 >> (seed % 2));
    const shortForms = [
      { saves: 2, registers, transfers: seed % 3 === 0 },
      { saves: 2, tied: 'either' as const },
    ];
    const random = { ...plain, encodings: [{ sizes: { ...sizes, load: 4, store: 4 }, shortForms }] };
    const withForms = (fn) => ({ ...fn, instructionForms: fn.opcode.map((_, at) => (at + seed) % 4) });
    const objective = seed % 2 ? 'size' : 'speed';
    checkConformance(random, (fn) => allocate(withForms(fn), random, { objective }).allocation, { seed, cases: 1 });
    if (seed % 4 !== 1) continue;
    const fn = withForms(randomFunction(random, seed));
    for (const preset of ['jit', 'balanced', 'aggressive'] as const)
      bytes[preset] += codeCost(fn, random, allocate(fn, random, { preset, objective }).allocation).bytes;
  }
  expect(bytes.balanced).toBeLessThan(bytes.jit);
  expect(bytes.aggressive).toBeLessThan(bytes.balanced);
});
