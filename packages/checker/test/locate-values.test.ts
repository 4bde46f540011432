import { locationName } from '@spillway/ir';
import { handAllocated } from '../../ir/test/hand-allocation.js';
import { toy } from '../../ir/test/toy-target.js';
import { locateValues } from '../src/index.js';

function changes(listing: string, ...names: string[]) {
  const { fn, allocation } = handAllocated(listing);
  const seen: string[] = [];
  const values = names.map((name) => fn.valueNames.indexOf(name));
  locateValues(fn, toy, allocation, values, (instruction, changed, locationOf) => {
    for (const value of changed)
      seen.push(`${instruction}: ${fn.valueNames[value]} ${locationName(toy, locationOf(value))}`);
  });
  return seen;
}

test('a value is followed past its last use until nothing holds it', () => {
  const listing = `a:
    %x:word = f @ r0
    use %x @ r0
    + store r0 slot0
    call !calls(c)
    %y:word[memory] = g @ slot0
    ret`;
  expect(changes(listing, 'x')).toEqual(['1: x r0', '3: x slot0', '4: x nowhere']);
});

test('a location counts only if every path agrees', () => {
  const listing = `a:
    %x:word, %y:word = f @ r0 r2
    -> loop
  loop:
    nop
    call !calls(c) !terminator
    -> loop`;
  expect(changes(listing, 'x', 'y')).toEqual(['1: y r2']);
});

test('constants, copies and phis lead to the chosen value', () => {
  const listing = `a:
    %k:word = li !rematerializable @ removed
    %c:word = copy %k @ removed
    + remat 0 r1
    -> loop
  loop:
    %i:word = phi a %c, loop %n
    %n:word[tied 1] = inc %i @ r1 r1
    br !terminator
    -> loop`;
  expect(changes(listing, 'i')).toEqual(['2: i r1', '3: i nowhere']);
});
