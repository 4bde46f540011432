import { ints, Workspace } from '@spillway/arrays';
import { allocatedBlocks, InstructionFate, locationKind, LocationKind, registersToSave } from '@spillway/ir';
import { randomFunction, randomTarget } from '@spillway/testing';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import {
  allocate,
  findSolver,
  initialState,
  loadSolvers,
  passesFor,
  runPass,
  presetNames,
  solverNames,
  techniques,
  type AllocateOptions,
} from '../src/index.js';

beforeAll(loadSolvers);

function allocated(body: string, options: AllocateOptions = {}, attributes = '') {
  const fn = toyFunction(body, attributes);
  const { allocation, stats } = allocate(fn, toy, options);
  const steps = allocatedBlocks(fn, toy, allocation).map((block) => block.steps);
  const editsIn = (name: string) =>
    steps[fn.blockNames.indexOf(name)].map(({ kind }) => kind).filter((kind) => kind !== 'instruction');
  return { fn, allocation, stats, editsIn, edits: allocation.edits.map(({ kind }) => kind) };
}

const coldCall = `entry:
  %a:word, %b:word, %c:word = new
  -> loop
loop:
  %a = add %a, %b
  %b = add %b, %c
  %c = add %c, %a
  branch !terminator
  -> cold[probability 0.001], latch
cold:
  call !calls(c)
  -> latch
latch:
  branch !terminator
  -> loop[probability 0.99], exit
exit:
  use %a, %b, %c`;

describe.each(['balanced', 'aggressive'] as const)('%s', (preset) => {
  test('a cold call in a hot loop keeps its saves and reloads to itself', () => {
    const { editsIn, edits } = allocated(coldCall, { preset });
    expect(edits).toContain('reload');
    expect(editsIn('cold')).toEqual(edits);
  });

  test('a value that a full loop does not use waits outside it', () => {
    const { editsIn } = allocated(
      `entry:
        %idle:word = new
        -> loop
      loop:
        %a:word, %b:word, %c:word, %d:word = new
        branch %a, %b, %c, %d !terminator
        -> loop[probability 0.9], exit
      exit:
        use %idle
        use %idle`,
      { preset },
    );
    expect(['entry', 'loop', 'exit'].map(editsIn)).toEqual([['store'], [], ['reload']]);
  });

  test('a callee-saved register is used only where it repays its save', () => {
    const crossing = (probability: number) => `entry:
        %x:word = new
        branch !terminator
        -> loop[probability ${probability}], exit
      loop:
        call !calls(c)
        branch %x !terminator
        -> loop[probability 0.9], exit
      exit:
        use %x`;
    const saves = (probability: number) => {
      const { fn, allocation } = allocated(crossing(probability), { preset });
      return registersToSave(fn, toy, allocation).length;
    };
    expect([saves(0.9), saves(0.01)]).toEqual([1, 0]);
  });
});

describe.each(presetNames)('%s', (preset) => {
  const wipe = 'wipe !clobbers(r0, r1, r2, r3)';

  test('a two-step constant is recomputed, and its definitions go', () => {
    const { edits, allocation } = allocated(
      `a:\n%high:word = lui !rematerializable\n%k:word = addi %high !rematerializable\n${wipe}\nuse %k`,
      { preset },
    );
    expect(edits).toEqual(['rematerialize', 'rematerialize']);
    expect([...allocation.instructionFates.subarray(0, 2)]).toEqual([InstructionFate.Removed, InstructionFate.Removed]);
  });

  test('a zero that is recomputed between a compare and its reader keeps the flags', () => {
    const zero = '%zero:word = xor !rematerializable !writes-flags !has-flag-safe-form';
    const { allocation } = allocated(`a:\n${zero}\n${wipe}\ncompare !writes-flags\nselect %zero !reads-flags`, {
      preset,
    });
    expect(allocation.edits).toMatchObject([{ kind: 'rematerialize', keepFlags: true }]);
  });

  test('uses and updates of a spilled value work in its slot', () => {
    const { edits, allocation } = allocated(
      `a:\n%x:word = new\n${wipe}\n%x[tied 1, memory] = inc %x[memory]\n${wipe}\nuse %x[memory]`,
      { preset },
    );
    expect(edits).toEqual(['store']);
    expect([...allocation.operandLocations.subarray(1)].map(locationKind)).toEqual([
      LocationKind.Slot,
      LocationKind.Slot,
      LocationKind.Slot,
    ]);
  });

  test('values share a slot unless a call may return twice', () => {
    const body = `a:\n%x:word = new\n${wipe}\nuse %x\nnothing\n%y:word = new\n${wipe}\nuse %y`;
    expect(allocated(body, { preset }).stats.slots).toBe(1);
    expect(allocated(body, { preset }, '!returns-twice').stats.slots).toBe(2);
  });

  test('an early exit stays off the callee-saved registers', () => {
    const { editsIn } = allocated(
      `entry:
        %x:word[fixed r0] = arguments
        branch %x !terminator
        -> slow, fast
      fast:
        return %x[fixed r0] !terminator
      slow:
        call !calls(c) !needs-frame
        use %x
        call !calls(c) !needs-frame
        return %x[fixed r0] !terminator`,
      { preset },
    );
    expect(['entry', 'fast', 'slow'].map(editsIn)).toEqual([[], [], ['move', 'move']]);
  });

  test('the same function gives the same allocation', () => {
    const target = randomTarget(5);
    const [first, second] = [0, 1].map(
      () => allocate(randomFunction(target, 5, { size: 300 }), target, { preset }).allocation,
    );
    expect(second).toEqual(first);
  });
});

test('statistics say which model a bound speaks of', () => {
  expect(allocated(coldCall, { preset: 'aggressive' }).stats).toMatchObject({
    model: 'spill-everywhere',
    status: 'optimal',
    maxlive: 3,
  });
  const { stats } = allocated(coldCall, { bound: true });
  expect(stats.model).toBe('loads-and-stores');
  expect(stats.lowerBound).toBeGreaterThan(stats.spillCost / 2);
});

test.each(solverNames)('the spiller %s runs on a function', (name) => {
  const { stats, edits } = allocated(coldCall, { spiller: findSolver(name) });
  expect(stats.algorithm).toBe(name);
  expect(edits).toContain('store');
});

test('a solver that refuses is replaced only by one that was named', () => {
  const spiller = findSolver('incremental-dp')!;
  const body = 'a:\n%x:word, %y:word, %z:word = new\nwipe !clobbers(r0, r1, r2, r3)\nuse %x, %y, %z';
  expect(() => allocated(body, { spiller })).toThrow('name it second');
  expect(allocated(body, { spiller: [spiller, findSolver('greedy')!] }).stats.algorithm).toBe('greedy');
});

test.each(techniques)('allocation works without %s', (technique) => {
  for (let seed = 0; seed < 20; seed++) {
    const target = randomTarget(seed);
    expect(() => allocate(randomFunction(target, seed), target, { disable: [technique] })).not.toThrow();
  }
});

test('unknown options are named', () => {
  expect(() => allocated(coldCall, { preset: 'fast' as never })).toThrow('unknown preset "fast"');
});

test("a result, and a problem that a user's solver keeps, outlive later calls", () => {
  const greedy = findSolver('greedy')!;
  const kept: [Float64Array, number[]][] = [];
  const spiller: typeof greedy = {
    ...greedy,
    solve: (problem) => (kept.push([problem.weights, [...problem.weights]]), greedy.solve(problem)),
  };
  allocated(coldCall, { spiller });
  const { allocation } = allocated(coldCall);
  const locations = [...allocation.operandLocations];
  allocated('a:\n%x:word[fixed r3] = new\nuse %x');
  expect([...allocation.operandLocations]).toEqual(locations);
  expect([...kept[0][0]]).toEqual(kept[0][1]);
});

test("a user's solver whose answer does not fit is named", () => {
  const answer = { status: 'feasible', algorithm: 'lazy', spilled: [], cost: 0, lowerBound: 0 } as const;
  expect(() => allocated(coldCall, { spiller: { name: 'lazy', requires: [], solve: () => answer } })).toThrow(
    'the spiller "lazy" gave no spill set that fits',
  );
});

test.each(['balanced', 'aggressive'] as const)('%s keeps values in registers across a computed goto', (preset) => {
  const handler = (name: string) =>
    `${name}:\n%a = ${name} %a, %b\n%next = load %a\njump %next !terminator\n-> add[unsplittable], sub[unsplittable]`;
  const start =
    'entry:\n%a:word = li !rematerializable\n%b:word, %next:word = new\njump %next !terminator\n-> add[unsplittable], sub[unsplittable]';
  expect(allocated([start, handler('add'), handler('sub')].join('\n'), { preset }).edits).toEqual([]);
});

test('hundreds of values that pass through a loop unused stay out of it', () => {
  const idle = Array.from({ length: 300 }, (_, at) => `%v${at}`);
  const { editsIn } = allocated(`entry:
    ${idle.map((value) => `${value}:word = new`).join('\n')}
    %i:word = new
    -> loop
  loop:
    nothing
    -> latch
  latch:
    %i = inc %i
    branch !terminator
    -> loop[probability 0.9], exit
  exit:
    ${idle.map((value) => `use ${value}`).join('\n')}`);
  expect([editsIn('loop'), editsIn('latch')]).toEqual([[], []]);
});

test('no later pass changes a state', () => {
  const fn = toyFunction(
    'a:\n%high:word = lui !rematerializable\n%k:word = addi %high !rematerializable\nwipe !clobbers(r0, r1, r2, r3)\nuse %k',
  );
  const print = (state: object) => JSON.stringify(state);
  let state = initialState(fn, toy);
  const seen = passesFor({ bound: true }).map((pass) => [(state = runPass(pass, state)), print(state)] as const);
  allocated(coldCall);
  for (const [held, text] of seen) expect(print(held)).toBe(text);
});

test("allocate works in the caller's workspace", () => {
  const workspace = new Workspace();
  const memory = new Int32Array(
    workspace.run(() => ints(1).buffer),
    0,
    1000,
  );
  const { allocation } = allocated(coldCall);
  expect(memory.some(Boolean)).toBe(false);
  expect(allocated(coldCall, { workspace }).allocation).toEqual(allocation);
  expect(memory.some(Boolean)).toBe(true);
});
