import fc from 'fast-check';
import { bitOfRegister, NONE, printSir, registerName, registersOf, validate } from '../src/index.js';
import { assignOperands, emptyBlock, fromDraft } from '../src/internal.js';
import { toyFunction, wideToy } from './toy-target.js';

const parse = (body, attributes = '') => toyFunction(`a:\n%s:word, %d:double = f\n${body}`, attributes, wideToy);

test.each([
  ['use %d[class word]', 'class word has another number of units than double'],
  ['use %d[fixed s1]', 's1 cannot be the first of 2 units'],
  ['use %d[fixed d34]', 'd34 is reserved'],
  ['use %s[part upper]', 'part upper belongs to wider registers'],
  ['%x:word = copy %d', 'as many units on both sides'],
  ['%x:word[tied 1] = f %d', 'tied to an operand of another number of units'],
  ['%x:word[tied 1] = f %s[commutable], %d[commutable]', 'commutable uses must have as many units'],
  ['use %d[fixed d0], %s[fixed s1]', 'no assignment of float registers'],
  ['use %s[follows 1], %s', 'can only follow an earlier operand'],
  ['use %s, %s[follows 0.5]', 'must be a whole number'],
  ['%x:word = f %s[follows 0]', 'only definitions or only uses'],
  ['use %s, %s[follows 0], %s[follows 0]', 'operand 1 follows operand 0 already'],
  ['use %s[memory], %s[follows 0]', 'neither in memory nor commutable'],
  ['use %s[fixed s0], %d[follows 0]', 'no assignment'],
  ['use %s[fixed s68], %s[follows 0]', 'no assignment'],
  ['%x:word[tied 3], %y:word[follows 0, tied 2] = f %s, %s[follows 2]', 'no assignment'],
  ['use %s[memory, memory-alignment 3]', 'not a power of two'],
  ['%x:word[memory, memory-size 2] = f !rematerializable !constant-load', 'cannot have a memory form too'],
])('%s is refused', (line, message) => expect(() => parse(line)).toThrow(message));

test('an alias or a wide name works wherever a name does', () => {
  const fn = parse('use %s[fixed F40] !clobbers(f3, d32)', '!reserved(d16)');
  const names = (set) => registersOf(wideToy, set).map((register) => registerName(wideToy, register));
  expect([names(fn.reserved), names(fn.clobberSets[0])]).toEqual([
    ['s32', 's33'],
    ['s3', 's64', 's65'],
  ]);
  expect(printSir([fn], wideToy)).toContain('%s[fixed s40]');
});

test.each([
  [{ units: 3 }, 'it has 3 units'],
  [{ size: 16 }, 'it has 16 bytes, but its registers hold 8'],
  [{ members: 0b10 }, 's1 cannot be the first of 2 units'],
])('a target with a class of %j is refused', (change, message) => {
  const classes = wideToy.classes.with(1, { ...wideToy.classes[1], ...change });
  expect(() => validate(parse(''), { ...wideToy, classes })).toThrow(`target toy, class double: ${message}`);
});

test('operands get registers exactly when trying every assignment finds some', () => {
  const LOW_CLASSES = [3, 4];
  const operand = fc.record({
    wide: fc.nat(1),
    def: fc.nat(1),
    value: fc.nat(1),
    early: fc.nat(3),
    follows: fc.nat(1),
    tied: fc.nat(2),
  });
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.array(operand, { minLength: 1, maxLength: 5, size: 'max' }), (specs) => {
      const operands = specs.map(({ wide, def, value, early }, index) => ({
        value: def ? 4 + index : 2 * wide + value,
        flags: def && !early ? 3 : def,
        registerClass: LOW_CLASSES[wide],
        part: NONE,
        fixed: NONE,
        tie: NONE,
        follows: specs[index].follows ? specs.findLastIndex((other, at) => at < index && other.def === def) : NONE,
      }));
      specs.forEach(({ wide, def, tied }, index) => {
        const use = specs.findIndex((other, at) => !other.def && other.wide === wide && operands[at].tie === NONE);
        if (def && !tied && use !== NONE) [operands[index].tie, operands[use].tie] = [use, index];
      });
      const isLegal = (bits) =>
        operands.every(({ value, flags, tie, follows }, a) => {
          const units = (index) => specs[index].wide + 1;
          if (bits[a] % units(a) !== 0 || bits[a] > 3 || (tie !== NONE && bits[tie] !== bits[a])) return false;
          if (follows !== NONE && bits[a] !== bits[follows] + units(follows)) return false;
          return operands.every((other, b) => {
            if (a === b || tie === b || bits[a] >= bits[b] + units(b) || bits[b] >= bits[a] + units(a)) return true;
            return flags ? !other.flags && flags === 1 : other.flags > 0 || other.value === value;
          });
        });
      const exists = Array.from({ length: 4 ** specs.length }).some((_, code) =>
        isLegal(specs.map((_, at) => (code >> (2 * at)) & 3)),
      );
      const values = [0, 0, 1, 1, ...specs.map(({ wide }) => wide)].map((wide) => ({
        name: undefined,
        registerClass: wide,
      }));
      const block = { ...emptyBlock(), instructions: [{ opcode: 'op', flags: 0, clobbers: undefined, operands }] };
      const fn = fromDraft({ name: 'f', convention: 0, reserved: [0], returnsTwice: false, values, blocks: [block] });
      const registers = new Int32Array(specs.length);
      expect(assignOperands(fn, wideToy, 0, 0, registers)).toBe(exists);
      if (exists) expect(isLegal([...registers].map(bitOfRegister))).toBe(true);
      outcomes.add(exists);
    }),
    { seed: 1, numRuns: 1500 },
  );
  expect(outcomes.size).toBe(2);
});
