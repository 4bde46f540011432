import { checkAllocation } from '@spillway/checker';
import { InstructionFate } from '@spillway/ir';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import { colorByTreeScan, withoutSpills } from '../src/index.js';

function color(body: string) {
  const fn = toyFunction(body);
  const allocation = colorByTreeScan(withoutSpills(fn, toy));
  checkAllocation(fn, toy, allocation);
  return { ...allocation, kinds: allocation.edits.map(({ kind }) => kind) };
}

test('phis, copies and ties are coalesced with a fixed register at the far end', () => {
  const { kinds } = color(`entry:
    %other:word = new
    %start:word = new
    -> loop
  loop:
    %i:word = phi entry %start, loop %next
    %t:word = load %other
    %next:word[tied 1] = add %i, %t
    branch !terminator
    -> loop, exit
  exit:
    %result:word = copy %next
    return %result[fixed r1] !terminator`);
  expect(kinds).toEqual([]);
});

test('a value that crosses a call is born in a register that survives it', () => {
  expect(color('a:\n%x:word = new\ncall !calls(c)\nuse %x').kinds).toEqual([]);
});

test('operands are commuted to spare a copy', () => {
  const { kinds, instructionFates } = color(`a:
    %lives:word = new
    %dies:word = new
    %sum:word[tied 1] = add %lives[commutable], %dies[commutable]
    use %sum, %lives`);
  expect(kinds).toEqual([]);
  expect(instructionFates[2]).toBe(InstructionFate.Commuted);
});

test('phis that exchange every register are swapped', () => {
  const { kinds } = color(`entry:
    %a0:word, %b0:word, %c0:word, %d0:word = new
    -> loop
  loop:
    %a:word = phi entry %a0, loop %b
    %b:word = phi entry %b0, loop %a
    use %a, %b, %c0, %d0
    -> loop`);
  expect(kinds).toEqual(['swap']);
});

test('pressure that does not fit is refused with its place', () => {
  const fn = toyFunction('a:\n%x:word, %y:word, %z:word = new\ncall !calls(c)\nuse %x, %y, %z');
  expect(() => withoutSpills(fn, toy)).toThrow(
    'block a, instruction 1: 5 registers of bank int are needed and there are 4',
  );
});
