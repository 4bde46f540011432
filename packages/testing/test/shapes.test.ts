/** Shapes that have broken other allocators. Each result is checked, run, and held to what it ought to look like. */
import { checkAllocation } from '@spillway/checker';
import { allocatedBlocks, editsOnEdge, type Target } from '@spillway/ir';
import { allocate, loadSolvers, presetNames } from '@spillway/pipeline';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import { interpret } from '../src/index.js';

const noSwap: Target = { ...toy, banks: toy.banks.map((bank) => ({ ...bank, canSwap: false })) };

beforeAll(loadSolvers);

describe.each(presetNames)('%s', (preset) => {
  function allocated(body: string, attributes = '', target = toy) {
    const fn = toyFunction(body, attributes);
    const { allocation } = allocate(fn, target, { preset, check: false });
    checkAllocation(fn, target, allocation);
    interpret(fn, target, allocation, { steps: 500 });
    const steps = allocatedBlocks(fn, target, allocation).flatMap((block) => block.steps);
    const instructions = steps.filter((step) => step.kind === 'instruction');
    const operandsOf = (opcode: string) =>
      instructions.find(({ instruction }) => fn.opcodeNames[fn.opcode[instruction]] === opcode)!.names;
    return { fn, allocation, operandsOf, edits: allocation.edits.map(({ kind }) => kind) };
  }

  test('an input and an output fixed to one register, while the input lives on', () => {
    const { operandsOf, edits } = allocated(`a:
      %x:word = new
      %y:word[fixed r0] = divide %x[fixed r0]
      use %x, %y`);
    expect(operandsOf('divide')).toEqual(['r0', 'r0']);
    expect(edits).toEqual(['move']);
  });

  test('one value in two fixed registers', () => {
    const { operandsOf, edits } = allocated(`a:
      %x:word[fixed r0] = new
      call %x[fixed r0], %x[fixed r1] !calls(c)`);
    expect(operandsOf('call')).toEqual(['r0', 'r1']);
    expect(edits).toEqual(['move']);
  });

  test('a plain use on an instruction that clobbers every register', () => {
    const wipe = 'a:\n%x:word = new\nwipe %x !clobbers(r0, r1, r2, r3)';
    expect(allocated(wipe).edits).toEqual([]);
    expect(allocated(`${wipe}\nuse %x`).edits.filter((kind) => kind !== 'reload')).toEqual(['store']);
  });

  test('a fixed output that is also clobbered', () => {
    const { operandsOf, edits } = allocated(`a:
      %x:word[fixed r0] = call !clobbers(r0, r1)
      use %x`);
    expect(operandsOf('use')).toEqual(['r0']);
    expect(edits).toEqual([]);
  });

  test('nested subsets where first fit fails', () => {
    const { operandsOf, allocation } = allocated(`a:
      %a:word, %b:word, %c:word, %d:word = new
      use %a, %b, %c[class pair], %d[fixed r0]`);
    expect(operandsOf('use').slice(2)).toEqual(['r1', 'r0']);
    expect(allocation.slots).toEqual([]);
  });

  test.each([
    ['ties', '%next:word[tied 1] = step %p, %p[fixed r1]\nbr %p !terminator'],
    ['doubly constrains', '%next:word = step %p[fixed r0], %p[fixed r1]\nbr !terminator'],
  ])("a block's first instruction %s its own phi", (_, code) => {
    const { operandsOf, allocation } = allocated(`a:
      %start:word = new
      -> loop
    loop:
      %p:word = phi a %start, loop %next
      ${code}
      -> loop, exit
    exit:`);
    expect(operandsOf('step')[2]).toBe('r1');
    expect(allocation.slots).toEqual([]);
  });

  test('slots for values of different size and alignment', () => {
    const across = (name: string, type: string) =>
      `%${name}:${type} = new\nwipe !clobbers(r0, r1, r2, r3, v0, v1)\nuse %${name}`;
    const body = ['a:', across('b', 'byte'), across('v', 'vec'), across('w', 'word'), across('c', 'byte')].join('\n');
    const { slots } = allocated(body).allocation;
    expect(slots).toContainEqual({ size: 16, alignment: 16 });
    expect(slots.length).toBeLessThan(4);
    expect(allocated(body, '!returns-twice').allocation.slots).toHaveLength(4);
  });

  const cycle = `a:
    %x:word[fixed r0], %y:word[fixed r1] = new
    use %x[fixed r1], %y[fixed r0]`;

  test('a move cycle that could borrow only a reserved register', () => {
    expect(allocated(cycle, '!reserved(r2, r3)', noSwap).edits).toEqual(['store', 'move', 'reload']);
    expect(allocated(cycle, '!reserved(r2, r3)').edits).toEqual(['swap']);
  });

  test('phis that rotate through more values than there are registers', () => {
    const names = ['a', 'b', 'c', 'd', 'e'];
    const { allocation } = allocated(
      [
        'entry:',
        ...names.map((name) => `%${name}0:vec = new`),
        '-> loop\nloop:',
        ...names.map((name, index) => `%${name}:vec = phi entry %${name}0, loop %${names[(index + 1) % 5]}`),
        'br %a, %b !terminator\n-> loop, exit\nexit:',
      ].join('\n'),
    );
    expect(allocation.slots.length).toBeGreaterThanOrEqual(3);
  });

  test('a dead definition spares the live values', () => {
    const { operandsOf } = allocated(`a:
      %x:vec, %y:vec = new
      %dead:vec = waste
      use %x, %y`);
    expect([...operandsOf('use')].sort()).toEqual(['v0', 'v1']);
  });

  test('undefined uses cost nothing', () => {
    const { edits } = allocated(`a:
      %x:vec, %y:vec = new
      use %x, %y, undef[class vec], undef[class vec, fixed v1]
      %z:word[tied 1] = clear undef[class word]
      %w:word = copy undef[class word]
      use %z, %w`);
    expect(edits).toEqual([]);
  });

  test.each([
    ['an empty function', 'a:'],
    ['an endless empty loop', 'a:\n-> b\nb:\n-> b'],
    ['an endless loop with a live value', 'a:\n%x:word = new\n-> b\nb:\nuse %x\n-> b'],
    ['a function with no return', 'a:\n%x:word = new\nabort %x !calls(c)'],
    ['a loop back to the entry', 'a:\n%x:word = new\nbr !terminator\n-> a, b\nb:\nuse %x'],
    ['unreachable code', 'a:\nb:\nuse %x:word[fixed r2]\n-> b'],
  ])('%s needs no edits', (_, body) => {
    expect(allocated(body).edits).toEqual([]);
  });

  test('values live into a handler along edges that cannot be split', () => {
    const { fn, allocation } = allocated(`a:
      %x:word[fixed r0], %y:word[fixed r1], %v:vec = new
      %r:word[fixed r0] = call %x[fixed r0] !terminator !calls(c)
      -> b, handler[unsplittable]
    b:
      %s:word[fixed r0] = call %r[fixed r1] !terminator !calls(c)
      -> exit, handler[unsplittable]
    handler:
      %p:word = phi a %y, b %r
      cleanup %x, %p, %v
    exit:
      return %s[fixed r0] !terminator`);
    expect([...editsOnEdge(fn, allocation, 1), ...editsOnEdge(fn, allocation, 3)]).toEqual([]);
    expect(allocation.slots).toContainEqual({ size: 16, alignment: 16 });
  });
});
