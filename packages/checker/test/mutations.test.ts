import { handAllocated } from '../../ir/test/hand-allocation.js';
import { toy } from '../../ir/test/toy-target.js';
import { AllocationError, checkAllocation } from '../src/index.js';

function check(...args: Parameters<typeof handAllocated>) {
  const { fn, allocation } = handAllocated(...args);
  checkAllocation(fn, toy, allocation);
}

/** The listing is right as it stands; each mutation replaces some of its text and must draw the given message. */
function mutations(title: string, listing: string, cases: [string, string, string][]) {
  describe(title, () => {
    test('passes unchanged', () => expect(() => check(listing)).not.toThrow());
    test.each(cases)('%s changed to %j', (before, after, message) => {
      expect(listing).toContain(before);
      expect(() => check(listing.replace(before, after))).toThrow(AllocationError);
      expect(() => check(listing.replace(before, after))).toThrow(message);
    });
  });
}

const spills = `a:
  %x:word, %y:word, %z:word = f @ r0 r1 r2
  + store r0 slot0
  + store r1 slot1
  call !calls(c)
  + reload slot0 r3
  use %x, %y[memory], %z        @ r3 slot1 r2`;

mutations('spills around a call', spills, [
  [
    '@ r3 slot1 r2',
    '@ r2 slot1 r2',
    'function f, block a, instruction 2 (use), operand 0 (use of %x): wanted %x in r2, but on some path it holds the %z that block a, instruction 0 (f) defined',
  ],
  ['+ store r0 slot0', '', 'it is filled from slot0, which holds nothing'],
  ['@ r3 slot1 r2', '@ r0 slot1 r2', 'clobbered by block a, instruction 1 (call)'],
  ['store r1 slot1', 'store r1 slot0', 'which holds the %y'],
  ['store r0 slot0', 'store r0 slot0 byte', 'carries fewer than its 4 bytes'],
  ['reload slot0 r3', 'reload slot7 r3', 'slot7 does not exist'],
  ['reload slot0 r3', 'reload slot0 sp', 'sp is reserved'],
  ['reload slot0 r3', 'reload slot0 v0', 'v0 is not in bank int'],
  ['@ r3 slot1 r2', '@ slot0 slot1 r2', 'needs a register'],
  ['%x, %y[memory], %z        @ r3', '%x[memory], %y[memory], %z @ slot0', '2 operands are in memory'],
  ['@ r3 slot1 r2', '@ r3 slot1', 'it has no location'],
  ['@ r0 r1 r2', '@ r0 r1 r1', 'writes too'],
  ['call !calls(c)', 'call @ removed', 'neither a copy nor rematerialisable'],
]);

const ownSlot = `a:
  %x:word = f @ r0
  + store r0 slot0
  branch !terminator
  -> b, c
b:
  + reload slot0 r1
  %x = add %x @ r2 r1
  + store r2 slot0
  branch !terminator
  -> c, d
c:
  branch !terminator
  -> b, d
d:
  + reload slot0 r3
  use %x @ r3`;

mutations('a variable with a slot of its own, in a loop with two entries', ownSlot, [
  ['+ store r2 slot0', '+ store r1 slot0', 'wanted %x'],
  ['+ store r2 slot0', '', 'wanted %x'],
  ['+ store r0 slot0', '', 'wanted %x'],
  ['+ store r2 slot0', '+ store r2 slot0 byte', 'carries fewer than its 4 bytes'],
  ['c:\n', 'c:\n  + store r0 slot0\n', 'wanted %x'],
]);

test("a slot that looks like its variable's own may hold something else where nothing reads it", () => {
  expect(() => check(`${ownSlot}\n  %x = f @ r0\n  + store r1 slot0`)).not.toThrow();
});

test('slots must be large enough and aligned', () => {
  expect(() =>
    check(spills, [
      [2, 4],
      [4, 4],
    ]),
  ).toThrow('slot0 has 2 bytes');
  expect(() =>
    check(spills, [
      [4, 4],
      [4, 2],
    ]),
  ).toThrow('slot1 is aligned to 2');
});

test("a function's own reserved registers count", () => {
  expect(() => check(spills, undefined, '!reserved(r3)')).toThrow('r3 is reserved');
});

test('a function that returns twice may not reuse a slot', () => {
  const reuse =
    'a:\n%x:word[memory] = f @ slot0\nuse %x[memory] @ slot0\n%y:word[memory] = f @ slot0\nuse %y[memory] @ slot0';
  check(reuse);
  expect(() => check(reuse, undefined, '!returns-twice')).toThrow('%x and %y share it');
});

mutations(
  'constraints',
  `a:
    %x:word[fixed r0], %y:pair = f                               @ r0 r1
    %e:word[early-clobber] = g %x[part high], undef[class word]  @ r2 r0 r2
    %s:word[tied 1] = add %x[commutable], %e[commutable]         @ commuted r2 r0 r2
    use %s, %x, %y                                               @ r2 r0 r1
  dead:
    use %y                                                       @ r0`,
  [
    ['@ r0 r1\n', '@ r3 r1\n', 'must be in r0'],
    ['@ r0 r1\n', '@ r0 r3\n', 'must be in class pair'],
    ['@ r2 r0 r2\n', '@ r0 r0 r2\n', 'is an early clobber of r0'],
    ['@ r2 r0 r2\n', '@ r2 r3 r2\n', 'r3 has no part high'],
    ['commuted r2', 'r2', 'tied to operand 1'],
    ['commuted r2', 'commuted r0', 'tied to operand 2'],
    ['%x[commutable], %e', '%x[class pair, commutable], %e', 'must be in class pair'],
    ['@ r2 r0 r1', '@ commuted r2 r0 r1', 'not commutable'],
    ['use %y                                                       @ r0', 'use %y @ r2', 'block dead'],
  ],
);

mutations(
  'phis that change places in a loop',
  `a:
    %x:word, %y:word = f @ r0 r1
    -> loop
  loop:
    %p:word = phi a %x, loop %q
    %q:word = phi a %y, loop %p
    br %p, %q !terminator @ r0 r1
    -> exit, loop
    + swap r0 r1
  exit:`,
  [
    ['+ swap r0 r1', '', 'wanted %p in r0'],
    ['+ swap r0 r1', '+ move r0 r1\n+ move r1 r0', 'wanted %p in r0'],
    ['+ swap r0 r1', '+ swap v0 v1 vec', 'bank vector cannot swap'],
    ['-> exit, loop', '-> exit, loop[unsplittable]', 'cannot be split'],
    ['-> exit, loop', '+ move r2 r3\n-> exit, loop', 'nothing can follow a terminator'],
  ],
);

mutations(
  'copies of a value that is defined again',
  `a:
    %x:word = f          @ r0
    + move r0 r2 byte
    %low:byte = copy %x  @ removed
    %old:word = copy %x  @ removed
    use %x, %old         @ r0 r0
    + move r0 r1
    %x[tied 1] = inc %x  @ r0 r0
    use %x, %old, %low   @ r0 r1 r2`,
  [
    ['@ r0 r1 r2', '@ r1 r1 r2', 'wanted %x in r1'],
    ['@ r0 r1 r2', '@ r0 r0 r2', 'wanted %old in r0'],
    ['@ r0 r1 r2', '@ r0 r2 r2', 'carries fewer'],
    ['%old:word = copy %x  @ removed', '%old:word = copy %x @ r0 r0', 'a copy must be removed'],
  ],
);

mutations(
  'constants',
  `a:
    %zero:pair = xor !rematerializable !writes-flags !has-flag-safe-form @ removed
    %high:word = lui !rematerializable                                   @ removed
    %full:word = addi %high !rematerializable                            @ removed
    %pool:word = load !rematerializable !constant-load                   @ removed
    %same:word = copy %zero                                              @ removed
    cmp !writes-flags
    -> b
  b:
    %p:word = phi a %same
    + remat 0 r0 keep
    + remat 1 r1
    + remat 2 r1
    br %p, %full, %pool[memory] !reads-flags !terminator                 @ r0 r1 home3`,
  [
    ['remat 0 r0 keep', 'remat 0 r0', 'destroys the flags that block b, instruction 0 (br) reads'],
    [' !has-flag-safe-form', '', 'no form that keeps the flags'],
    ['remat 0 r0 keep', 'remat 0 r2 keep', 'r2 is not in class pair'],
    ['remat 0 r0 keep', 'remat 1 r0', 'it holds the constant %high'],
    ['remat 0 r0 keep', 'remat 5 r0', 'is not rematerialisable'],
    ['+ remat 1 r1', '', 'not rematerialised into its register just before'],
    ['+ remat 1 r1', '+ remat 3 r1', 'wanted %full in r1'],
    ['+ remat 2 r1', '', 'wanted %full in r1'],
    ['home3', 'home1', 'names no constant load'],
    ['%pool[memory]', '%high[memory]', 'wanted %high in home3'],
    ['cmp !writes-flags', '%same = cmp !writes-flags @ r3', 'wanted %p in r0'],
  ],
);

mutations(
  'memory operands and the places that they read',
  `a:
    %c:word[memory-size 2, memory-alignment 2] = load !rematerializable !constant-load @ removed
    %x:word, %y:word = f                                                               @ r0 r1
    + store r0 slot0
    half %c[memory, memory-size 2, memory-alignment 1]                                 @ home0
    %s:word[tied 1] = add %x[commutable], %y[commutable, memory, memory-size 4]        @ commuted r1 slot0 r1
    %t:word[memory, memory-alignment 4] = g                                            @ slot1`,
  [
    ['memory, memory-size 2,', 'memory, memory-size 4,', 'home0 has 2 bytes, but its memory form needs 4'],
    ['memory, memory-size 2,', 'memory,', 'home0 has 2 bytes, but its memory form needs 4'],
    ['memory-alignment 1', 'memory-alignment 4', 'home0 is aligned to 2, but its memory form needs 4'],
    [', memory-alignment 1', '', 'home0 is aligned to 2, but its memory form needs 4'],
    ['[memory-size 2,', '[memory-size 1,', 'home0 has 1 bytes'],
    ['memory-size 4', 'memory-size 16', 'slot0 has 4 bytes, but its memory form needs 16'],
    ['memory-alignment 4', 'memory-alignment 16', 'slot1 is aligned to 4, but its memory form needs 16'],
  ],
);

test('an allocation for another function is refused', () => {
  const { allocation } = handAllocated('a:\nf');
  expect(() => checkAllocation(handAllocated(spills).fn, toy, allocation)).toThrow('columns do not match');
});
