import { locationName, registerLocation, slotLocation } from '@spillway/ir';
import { handAllocated } from '../../ir/test/hand-allocation.js';
import { toy } from '../../ir/test/toy-target.js';
import { checkAllocation, locateValues } from '../src/index.js';

const [R0, R2, R3, SLOT] = [...[0, 2, 3].map(registerLocation), slotLocation(0)];
const ACROSS = `a:
  %p:word:reference, %n:word = new @ r2 r3
  + store r2 slot0
  -> b
b:
  call !safepoint !calls(c)
  use %p, %p[memory], %n           @ r2 slot0 r3`;

function mapped(listing, locations, value = 0) {
  const { fn, allocation } = handAllocated(listing);
  return [fn, toy, { ...allocation, stackMaps: [{ instruction: 1, references: [{ value, locations }] }] }] as const;
}

test('a map with every copy that is used passes, and a dead copy may be left out', () => {
  expect(() => checkAllocation(...mapped(ACROSS, [R2, SLOT]))).not.toThrow();
  expect(() => checkAllocation(...mapped(ACROSS.replace('r2 slot0 r3', 'r2 r2 r3'), [R2]))).not.toThrow();
});

test.each([
  [[SLOT], 0, 'wanted %p in r2, but it passes the safepoint at block b, instruction 0 (call) in r2'],
  [[R2], 0, 'in slot0, which that stack map leaves out'],
  [[R2, SLOT, R3], 0, 'it lists %p in r3, but on some path it holds the %n'],
  [[R2, SLOT, R0], 0, 'a clobber overwrites r0'],
  [[R2, SLOT, R2], 0, 'r2 is listed twice'],
  [[R3], 1, '%n is not a reference'],
])('the map %j of value %i is rejected', (locations, value, message) => {
  expect(() => checkAllocation(...mapped(ACROSS, locations, value))).toThrow(message);
});

test('a safepoint needs a map, and that must have its late uses', () => {
  const { fn, allocation } = handAllocated(ACROSS);
  expect(() => checkAllocation(fn, toy, allocation)).toThrow('has no stack map');
  const late = 'a:\n%p:word:reference = new @ r2\npoll %p[late] !safepoint @ r2';
  checkAllocation(...mapped(late, [R2]));
  expect(() => checkAllocation(...mapped(late, []))).toThrow('leaves out the late use of %p');
});

test('a stale copy of a reference is not reported as its location', () => {
  const places = [];
  locateValues(...mapped(ACROSS.replace('r2 slot0 r3', 'r2 r2 r3'), [R2]), [0], (_, __, locationOf) =>
    places.push(locationName(toy, locationOf(0))),
  );
  expect(places).toEqual(['nowhere', 'slot0', 'r2']);
});

describe('late uses, the stack and entries', () => {
  const listing = `root:
    entries !terminator !entries
    -> a
  a:
    %x:word = f undef[fixed sp]                            @ r2 sp
    + store r2 slot0
    + store r2 slot1
    %y:word = call %x[late], %x[stack], %x[fixed-slot out] !calls(c) @ r3 r2 slot0 slot1`;
  function check(text) {
    const { fn, allocation } = handAllocated(text);
    checkAllocation(fn, toy, {
      ...allocation,
      slots: allocation.slots.with(1, { size: 4, alignment: 4, fixed: 'out' }),
    });
  }

  test('pass unchanged', () => expect(() => check(listing)).not.toThrow());
  test.each([
    ['@ r3 r2', '@ r2 r2', 'it is read late, but operand 0 overwrites r2'],
    ['!calls(c)', '!clobbers(r2)', 'it is read late, but a clobber overwrites r2'],
    ['r2 slot0 slot1', 'r2 r2 slot1', 'must be on the stack'],
    ['r2 slot0 slot1', 'r2 slot1 slot0', 'must be in the fixed slot out'],
    ['@ r2 sp', '@ r2 r0', 'must be in sp'],
    ['-> a', '-> a\n+ move r0 r1', 'no code runs before an entry'],
  ])('%s changed to %j', (before, after, message) =>
    expect(() => check(listing.replace(before, after))).toThrow(message),
  );
});
