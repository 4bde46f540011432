import { InputError } from '@spillway/ir';
import fc from 'fast-check';
import { builtinTargets, findTarget } from '../src/index.js';
import { loadDescription } from '../src/load.js';

const DSP = `version: 1
name: dsp
banks:
  - { name: address, registers: [a0, a1, a2, a3], aliases: [p, q, r, sp] }
  - name: data
    registers: [d0, d1, d2]
    parts:
      - { name: low, size: 2, names: '{}.l' }
reserved: [SP]
classes:
  - { name: pointer, bank: address, size: 2 }
  - { name: word, bank: data, size: 6, except: [d2] }
conventions:
  - { name: c, calleeSaved: [r, d2] }
transfers:
  - { bank: address, size: 2, move: 'mv {to},{from}', store: 'st {from},{slot}', reload: 'ld {to},{slot}', swap: 'x {to},{from}' }
  - { bank: data, size: 6, move: 'mv {to},{from}', store: 'st {from},{slot}', reload: 'ld {to},{slot}' }
`;
const load = (text, resolve = undefined) => loadDescription(text, { fileName: 'dsp.yaml', resolve });

test('a description becomes masks and indices', () => {
  expect(load(DSP)).toMatchObject({
    banks: [
      { allocatable: 0b0111, canSwap: true },
      { allocatable: 0b111, canSwap: false, parts: [{ offset: 0, names: ['d0.l', 'd1.l', 'd2.l'] }] },
    ],
    classes: [{ bank: 0 }, { bank: 1, members: 0b011, alignment: 2 }],
    conventions: [{ calleeSaved: [0b100, 0b100], clobbers: [0b011, 0b011] }],
  });
});

test('line ends, a byte-order mark and comments make no difference', () => {
  expect(load(`\ufeff# mine\n${DSP}`.replaceAll('\n', ' \r\n').trimEnd())).toEqual(load(DSP));
});

test.each(builtinTargets)('$name is plain data, and extending it by nothing changes nothing', (target) => {
  expect(JSON.parse(JSON.stringify(target))).toEqual(target);
  expect(findTarget(target.name.toUpperCase())).toBe(target);
  expect(load(`version: 1\nname: ${target.name}\nextends: ${target.name}`)).toEqual({ ...target, description: '' });
});

test('an extension reserves a register', () => {
  const { banks, conventions } = load('version: 1\nname: mine\nextends: rv32e\nreserved: [s1]');
  const bit = 1 << banks[0].registers.indexOf('x9');
  expect(banks[0].allocatable).toBe(findTarget('rv32e').banks[0].allocatable & ~bit);
  expect(conventions[0]).toMatchObject({ name: 'ilp32e' });
  expect(conventions[0].calleeSaved[0] & bit).toBe(0);
});

test('an alias names the registers of the llvm section too', () => {
  const { llvm } = load(
    'version: 1\nname: mine\nextends: rv32e\nllvm: { framePointer: s0, constantRegisters: [zero] }',
  );
  expect(llvm).toMatchObject({ framePointer: 'x8', constantRegisters: ['x0'] });
});

test('a mistake in a base is placed in the base', () => {
  const resolve = () => ({ fileName: 'base.yaml', text: DSP.replace('[SP]', '[SP, a9]') });
  expect(() => load('version: 1\nname: mine\nextends: ./base.yaml', resolve)).toThrow(
    'base.yaml:9:16: unknown register "a9"',
  );
});

test('descriptions that extend each other are refused', () => {
  const text = 'version: 1\nname: mine\nextends: ./dsp.yaml';
  expect(() => load(text, () => ({ fileName: 'dsp.yaml', text }))).toThrow(/dsp.yaml:3:1: .*without end/);
});

test('__proto__ is only a name', () => {
  expect(load(DSP.replace(/\bdata\b|\bd1\b|\bword\b/g, '__proto__')).banks[1].name).toBe('__proto__');
  expect(findTarget('__proto__')).toBeUndefined();
});

test.each([
  ['version: 1', 'version: 2', /dsp.yaml:1:1: version: .*"version: 1"/],
  ['name: dsp', 'name: dsp\nextends: z80', /dsp.yaml:3:1: "z80" is neither/],
  ['reserved:', 'reserve:', /dsp.yaml:9:1: unknown key "reserve"/],
  [
    'bank: data, size: 6, e',
    'bank: date, size: 6, e',
    /dsp.yaml:12:19: unknown bank "date" \(there are: address, data\)/,
  ],
  ['size: 6, e', 'e', /dsp.yaml:12:5: classes\[1\].size is missing/],
  ['size: 6, e', 'size: 4, e', /dsp.yaml:12:31: no transfer carries 4 bytes/],
  ['except: [d2]', 'members: [a0]', /dsp.yaml:12:50: register "a0" is not in bank "data"/],
  ['[d0, d1, d2]', '[d0, a1, d2]', /dsp.yaml:6:21: two registers are named "a1"/],
  ['[SP]', '[d0, d1]', /dsp.yaml:12:7: class "word" has no register/],
  ['[p, q, r, sp]', '[p]', /dsp.yaml:4:51: 1 names for the 4 registers/],
  ["'st {from},{slot}'", 'st', /dsp.yaml:16:\d+: .*needs \{from\} and \{slot\}/],
  ['[SP]', '[SP', /dsp.yaml:\d+:\d+: /],
  ['[SP]', '['.repeat(100_000), /dsp.yaml:9:1: nested more than/],
  ['version: 1', '```yaml\nversion: 1', /dsp.yaml:1:1: this line is a Markdown fence/],
  [/$/, '```\n', /dsp.yaml:18:1: this line is a Markdown fence/],
  ['name: dsp', 'name:\u00a0dsp', /dsp.yaml:2:6: this is a no-break space \(U\+00A0\)/],
  ['reserved: [SP]', '# a\u00a0b\nreserved:\u00a0[SP]', /dsp.yaml:10:10: this is a no-break space/],
  [/^ {2}/gm, '\u00a0\u00a0', /dsp.yaml:4:1: this is a no-break space/],
  ['name: dsp', 'name: dsp\nextends: i386\u00a0', /dsp.yaml:3:14: this is a no-break space/],
  ['reserved:', '# a\u00a0b\nreserve:', /dsp.yaml:10:1: unknown key "reserve"/],
])('mistake %#', (before, after, message) => {
  expect(() => load(DSP.replace(before, after))).toThrow(message);
});

test('a damaged description loads or is refused with a place', () => {
  const tokens = DSP.match(/\w+|[^]/g);
  const change = fc.tuple(
    fc.nat(tokens.length - 1),
    fc.constantFrom('', '*a', '&a ', '!!', '\t', '-1', '? ', ...tokens),
  );
  fc.assert(
    fc.property(fc.array(change, { minLength: 1, maxLength: 3 }), (changes) => {
      const damaged = new Map(changes);
      try {
        load(tokens.map((token, index) => damaged.get(index) ?? token).join(''));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/^dsp\.yaml:\d+:\d+: /);
      }
    }),
    { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 400) },
  );
});
