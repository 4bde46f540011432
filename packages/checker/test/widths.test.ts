import { locationName, registerName, registersToSave, printAllocation } from '@spillway/ir';
import { handAllocated } from '../../ir/test/hand-allocation.js';
import { wideToy } from '../../ir/test/toy-target.js';
import { checkAllocation, locateValues } from '../src/index.js';

const allocated = (listing) =>
  handAllocated(
    listing,
    [
      [8, 4],
      [16, 4],
    ],
    '',
    wideToy,
  );

function check(listing) {
  const { fn, allocation } = allocated(listing);
  checkAllocation(fn, wideToy, allocation);
}

function mutations(title, listing, cases) {
  describe(title, () => {
    test('passes unchanged', () => expect(() => check(listing)).not.toThrow());
    test.each(cases)('%s changed to %j', (before, after, message) => {
      expect(listing).toContain(before);
      expect(() => check(listing.replace(before, after))).toThrow(message);
    });
  });
}

const overlapping = `a:
  %d:double, %s:word = f              @ s2 s4
  %t:word[early-clobber] = g %d       @ s5 s2
  call !calls(c)
  + store s2 slot0 double
  + reload slot0 s66 double
  use %d, %s, %t, %d[part upper]      @ s66 s4 s5 s2`;

mutations('values of two units', overlapping, [
  ['@ s2 s4', '@ s2 s3', 'it writes d1, which operand 1 writes too'],
  ['@ s2 s4', '@ s1 s4', 's1 cannot be the first of 2 units'],
  ['@ s5 s2', '@ s3 s2', 'is an early clobber of s3'],
  ['!calls(c)', '!clobbers(s3)', 'clobbered by block a, instruction 2'],
  ['!calls(c)', '!clobbers(d2)', 'wanted %s in s4'],
  ['call !calls(c)', '%u:word = h @ s3', 'filled from s3, which holds the %u'],
  ['store s2 slot0 double', 'store s2 slot0', 'carries fewer than its 8 bytes'],
  ['reload slot0 s66 double', 'reload slot0 s66', 'wanted %d in d33, but on some path it is filled from s67'],
  ['reload slot0 s66', 'reload slot0 s68', 's69 is reserved'],
  ['reload slot0 s66', 'reload slot0 s34', 'wanted %d in d33'],
  ['reload slot0 s66 double', 'reload slot0 s66 double\n+ move s4 s67', 'which holds the %s'],
]);

mutations(
  'edits of another width than the values that they carry',
  `a:
    %d:double, %x:word, %y:word = f @ s0 s2 s3
    + swap s0 s2 double
    + move s2 s40
    + move s3 s41
    + store s0 slot1 quad
    + reload slot1 s8 double
    use %d, %x, %y @ s40 s8 s9`,
  [
    ['@ s40 s8 s9', '@ s40 s9 s8', 'wanted %x in s9'],
    ['+ move s3 s41', '+ move s2 s41', 'wanted %d in d20'],
    ['+ move s2 s40\n    + move s3 s41', '+ move s3 s40\n+ move s2 s41', 'wanted %d in d20'],
    ['swap s0 s2 double', 'swap s0 s2', 'wanted %d'],
    ['store s0 slot1 quad', 'store s0 slot1', 'wanted %y in s9'],
  ],
);

mutations(
  'wide constants',
  `a:
    %c:double = li !rematerializable   @ removed
    + remat 0 s0
    %w:word = cut %c !rematerializable @ s9 s0
    + remat 0 s2
    use %c @ s2`,
  [
    ['+ remat 0 s2', '+ remat 0 s2\n+ swap s2 s3', 'wanted %c in d1'],
    ['+ remat 0 s2', '+ remat 0 s2\n+ move s2 s3', 'wanted %c in d1'],
    ['+ remat 0 s2', '+ remat 0 s2\n+ remat 1 s2', 'differ in their units'],
  ],
);

mutations(
  'groups',
  `a:
    %a:word, %b:word[follows 0], %c:word[follows 1] = ld3  @ s30 s31 s32
    %d:double = f                                          @ s4
    + move s30 s6
    tbl %d, %a[follows 0], undef[class word, follows 1]    @ s4 s6 s7`,
  [
    ['@ s30 s31 s32', '@ s30 s31 s0', 'it is in s0, but must directly follow operand 1, which is in s31'],
    ['@ s30 s31 s32', '@ s30 s29 s28', 'must directly follow operand 0'],
    ['@ s4 s6 s7', '@ s4 s5 s6', 'must directly follow operand 0, which is in d2'],
    ['@ s4 s6 s7', '@ s4 s6 s8', 'must directly follow operand 1'],
  ],
);

test('readers count and name every unit', () => {
  const { fn, allocation } = allocated(overlapping);
  const saved = registersToSave(fn, wideToy, allocation).map((register) => registerName(wideToy, register));
  expect(saved).toEqual(['s2', 's3', 's4', 's5', 's66', 's67']);
  expect(printAllocation(fn, wideToy, allocation)).toMatch(/\+ d33 = reload.double slot0\n +use d33, s4, s5, s3 /);
  expect(locationName(wideToy, allocation.operandLocations[1], 2)).toBe('s4:s5:s6:s7');
});

test('a wide value is not reported where one of its units was overwritten', () => {
  const { fn, allocation } = allocated('a:\n%d:double = f @ s2\n%s:word = g @ s3\nend');
  const places = [];
  locateValues(fn, wideToy, allocation, [0], (_, __, locationOf) => places.push(locationName(wideToy, locationOf(0))));
  expect(places).toEqual(['nowhere', 's2', 'nowhere']);
});
