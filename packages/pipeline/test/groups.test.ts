import { allocatedBlocks, type Target } from '@spillway/ir';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import { allocate, loadSolvers, presetNames } from '../src/index.js';

beforeAll(loadSolvers);

const vectors = (count: number): Target => {
  const all = 2 ** count - 1;
  const registers = Array.from({ length: count }, (_, bit) => `v${bit}`);
  return {
    ...toy,
    banks: [{ name: 'vector', registers, allocatable: all, parts: [], canSwap: false }],
    classes: [{ name: 'q', bank: 0, members: all, size: 16, alignment: 16 }],
    conventions: [{ name: 'c', calleeSaved: [0], clobbers: [all] }],
  };
};

describe.each(presetNames)('%s', (preset) => {
  /** The edits that each trip of the loop runs. */
  function editsInLoop(before: string, loop: string, after = '', registers = 12) {
    const target = vectors(registers);
    const body = `entry:\n${before}\n-> loop\nloop:\n${loop}\nbranch !terminator\n-> loop[probability 0.9], exit\nexit:\n${after}`;
    const fn = toyFunction(body, '', target);
    const { steps, edges } = allocatedBlocks(fn, target, allocate(fn, target, { preset }).allocation)[1];
    return [...steps, ...edges[0].edits].map(({ kind }) => kind).filter((kind) => kind !== 'instruction');
  }

  test('results of one group flow through other instructions into another', () => {
    const loop = `%r:q, %g:q[follows 0], %b:q[follows 1] = ld3
      %y:q = mul %r, %k
      %u:q[tied 1] = mla %g, %r, %k
      %v:q[tied 1] = mla %b, %r, %k
      %w:q = add %y, %u
      st4 %w, %u[follows 0], %v[follows 1], %y[follows 2]`;
    expect(editsInLoop('%k:q = new', loop)).toEqual([]);
  });

  test('a table that comes in other registers is gathered before the loop', () => {
    const before = '%a:q[fixed v3], %b:q[fixed v1], %c:q[fixed v0] = arguments';
    const loop = '%i:q = load\n%x:q = tbl %a, %b[follows 1], %c[follows 2], %i\nstore %x';
    expect(editsInLoop(before, loop)).toEqual([]);
  });

  test('a tied group is updated in place', () => {
    const loop = `%a[tied 2], %b[tied 3, follows 0] = ld2.lane %a, %b[follows 2]
      %t:q = add %a, %b
      store %t`;
    expect(editsInLoop('%b:q = new\n%other:q = new\n%a:q = new', loop, 'use %other, %a, %b')).toEqual([]);
  });

  test('groups that share values are placed so that both fit', () => {
    const loop =
      '%a:q, %b:q[follows 0] = ld2\n%x:q = new\n%y:q = new\nst4 %x, %y[follows 0], %a[follows 1], %b[follows 2]';
    expect(editsInLoop('', loop)).toEqual([]);
  });

  test('a group that is stored in reverse moves only what it must', () => {
    const loop = '%r:q, %g:q[follows 0], %b:q[follows 1] = ld3\nst3 %b, %g[follows 0], %r[follows 1]';
    expect(editsInLoop('', loop)).toEqual(['move', 'move']);
  });

  test('one value fills a whole group', () => {
    expect(editsInLoop('', '%x:q = new\nst3 %x, %x[follows 0], %x[follows 1]')).toEqual(['move', 'move']);
  });

  test('a group fits where it takes the last registers', () => {
    const loop = '%a:q, %b:q[follows 0], %c:q[follows 1] = ld3\n%s = add %s, %a\n%t = add %t, %b\nuse %c';
    expect(editsInLoop('%s:q = new\n%t:q = new', loop, 'use %s, %t', 5)).toEqual([]);
  });

  test('a member whose content does not matter stays in line', () => {
    const target = vectors(4);
    const fn = toyFunction(
      'a:\n%x:q[fixed v0] = new\nst3 undef[class q], %x[follows 0], undef[class q, follows 1]',
      '',
      target,
    );
    const [{ steps }] = allocatedBlocks(fn, target, allocate(fn, target, { preset }).allocation);
    expect(steps.slice(1)).toMatchObject([{ kind: 'move' }, { names: ['v0', 'v1', 'v2'] }]);
  });
});
