import { allocatableRegisters, classMembers, registerName, registersOf } from '@spillway/ir';
import { loadDescription } from '../src/load.js';

const VFP = `version: 1
name: vfp
banks:
  - name: fp
    registers: [s0, s1, s2, s3, s4, s5, s6, s7]
    parts:
      - { name: upper, units: 2, offset: 4, size: 4, names: [s1, null, s3, null, s5, null, s7, null] }
      - { name: lower, units: 4, size: 8, names: [d0, null, null, null, d2, null, null, null] }
      - { name: d, units: 2, size: 8, names: [d0, null, d1, null, d2, null, d3, null] }
      - { name: q, units: 4, size: 16, names: '{}_q' }
reserved: [s7]
classes:
  - { name: single, bank: fp, size: 4, members: [d0, s2] }
  - { name: double, bank: fp, size: 8, part: d, except: [s1] }
  - { name: quad, bank: fp, size: 16, units: 4 }
conventions:
  - { name: c, calleeSaved: [d2] }
`;
const load = (text, resolve = undefined) => loadDescription(text, { fileName: 'vfp.yaml', resolve });
const extended = (table) => load(`version: 1\nname: ${table.name}\nextends: base`, () => table);

test('wide classes mark first units, and wide names stand for all their units', () => {
  const table = load(VFP);
  expect(table.classes.map(({ members, units }) => [members, units])).toEqual([
    [0b111, undefined],
    [0b1010100, 2],
    [0b10001, 4],
  ]);
  expect(table.conventions[0]).toMatchObject({ calleeSaved: [0b110000], clobbers: [0b1001111] });
  expect(table.banks[0].parts[3].names).toEqual(['s0_q', null, null, null, 's4_q', null, null, null]);
  expect(extended(table)).toEqual(table);
});

test.each([
  ['size: 8, part: d', 'size: 8', /14:31: class "double" has a size of 8, but a register of bank "fp" has only 4/],
  ['size: 16, units: 4', 'size: 16, units: 2', /15:29: .* 2 registers of bank "fp" have only 8/],
  ['size: 16, units: 4', 'size: 12, units: 3', /15:39: .*1, 2 or 4/],
  ['part: d,', 'part: d, units: 4,', /14:49: class "double" has 4 units, but its part "d" has 2/],
  ['except: [s1]', 'members: [s1]', /14:59: register "s1" cannot be the first of 2 units/],
  ['[d0, null, d1, null,', '[d0, null, null, d1,', /9:63: no register can begin where "d1" stands/],
  ['[s1, null, s3,', '[s1, null, s1,', /7:72: two registers are named "s1"/],
  ['[s7]', '[s0, s7]', /15:7: class "quad" has no register/],
  ['- name: fp', '- name: fp\n    size: 2', /8:\d+: part "upper" ends at byte 8, but 2 registers .* only 4/],
])('%s changed to %s is refused', (before, after, message) => {
  expect(() => load(VFP.replace(before, after))).toThrow(message);
});

test('a bank may have hundreds of registers', () => {
  const names = Array.from({ length: 300 }, (_, index) => `v${index}`);
  const table = load(`version: 1
name: gpu
banks: [{ name: s, registers: [s0, s1] }, { name: v, size: 4, registers: [${names}] }]
reserved: [v40]
classes: [{ name: far, bank: v, size: 8, units: 2, members: [v0, v298] }]
conventions: [{ name: c, calleeSaved: [s1, v31, v32, v299] }]`);
  const named = (registers) => registers.map((register) => registerName(table, register));
  expect(named(allocatableRegisters(table, 1))).toEqual(names.filter((name) => name !== 'v40'));
  expect(named(classMembers(table, 0))).toEqual(['v0', 'v298']);
  expect(named(registersOf(table, table.conventions[0].calleeSaved))).toEqual(['s1', 'v31', 'v32', 'v299']);
  expect(registersOf(table, table.conventions[0].clobbers)).toHaveLength(297);
  expect(extended(JSON.parse(JSON.stringify(table)))).toEqual(table);
});
