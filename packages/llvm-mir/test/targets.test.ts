import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithToolchain } from '../../../tools/bench/test/with-toolchain.js';
import { AARCH64, I386, routeFor, RV64, X86_64 } from './route.js';
import { allocateMir, moduleOf, read, scratchFolders } from './support.js';

const program = (name) => join(__dirname, 'programs', `${name}.c`);
const processor = existsSync('/proc/cpuinfo') ? readFileSync('/proc/cpuinfo', 'utf8') : '';
// qemu-user lacks AVX-512.
const testWithAvx512 = /avx512vl/.test(processor) && /avx512bw/.test(processor) ? test : test.skip;

jest.setTimeout(120_000);

test.each([
  ['x86_64-linux', '+avx2', 'gr32', 'x86-64'],
  ['x86_64-linux', '+avx512f,-avx512f', 'gr32', 'x86-64'],
  ['x86_64-linux', '+avx512f', 'gr32', 'x86-64-avx512'],
  ['x86_64-linux', '', 'vk8', 'x86-64-avx512'],
  ['x86_64-linux', '', 'vr64', 'x86-64-avx512'],
  ['x86_64-linux', '+egpr', 'gr32', 'x86-64-apx'],
  ['i686-linux', '+avx512f', 'gr32', 'i386-avx512'],
])('%s with "%s" and class %s gets %s', (triple, features, registerClass, name) => {
  const attributes = `"target-features"="${features}"`;
  expect(read(moduleOf(triple, `bb.0:\n%0:${registerClass} = IMPLICIT_DEF`, { attributes })).target.name).toBe(name);
});

test.each([
  ['aarch64-linux-gnu', '', 'x18', false],
  ['aarch64-linux-android', '', 'x18', true],
  ['aarch64-linux-gnu', '"target-features"="+neon,+reserve-x9"', 'x9', true],
  ['aarch64-linux-gnu', 'speculative_load_hardening', 'x16', true],
  ['x86_64-linux', '"target-features"="+egpr"', 'xmm16', true],
  ['x86_64-linux', '"target-features"="+egpr"', 'r16', false],
])('on %s with {%s}, that %s is reserved is %s', (triple, attributes, name, isReserved) => {
  const module = read(moduleOf(triple, 'bb.0:', { attributes }));
  const bank = module.target.banks.findIndex(({ registers }) => registers.includes(name));
  const bit = module.target.banks[bank].registers.indexOf(name);
  expect((module.readFunction(0).fn.reserved[bank] & (1 << bit)) !== 0).toBe(isReserved);
});

describeWithToolchain('further targets', () => {
  const newFolder = scratchFolders();

  async function expectSameOutput(system, name, flags) {
    const route = routeFor(system, newFolder());
    const mir = await route.mirOf(program(name), flags);
    const expected = await route.expectedOutput();
    expect(expected).toMatch(/^[\da-f]+ /);
    for (const preset of ['jit', 'balanced']) expect(await route.outputOf(mir, preset)).toBe(expected);
  }

  test.each([
    ['floats', '', RV64],
    ['frames', '-fstack-protector-all', RV64],
    ['subregisters', '-march=rv64gc_zba_zbb', RV64],
    ['floats', '', AARCH64],
    ['frames', '', AARCH64],
    ['frames', '-Oz -g -fomit-frame-pointer', AARCH64],
    ['subregisters', '', AARCH64],
  ])('%s.c %s prints the same as with greedy on %j', (name, flags, system) => expectSameOutput(system, name, flags));

  testWithAvx512.each([
    ['-mavx512f', X86_64],
    ['-march=x86-64-v4', X86_64],
  ])('avx512.c %s prints the same as with greedy on %j', (flags, system) =>
    expectSameOutput({ ...system, emulator: [] }, 'avx512', flags),
  );

  // Not every kernel runs 32-bit programs.
  test('avx512.c passes the verifier on i386', async () => {
    const route = routeFor(I386, newFolder());
    const assembly = await route.assemblyOf(await route.mirOf(program('avx512'), '-march=skylake-avx512'));
    expect(assembly).toMatch(/%zmm7/);
    expect(assembly).not.toMatch(/%zmm([89]|\d\d)/);
  });

  test('only functions with AVX-512 get its registers', async () => {
    const route = routeFor(X86_64, newFolder());
    const assembly = await route.assemblyOf(await route.mirOf(program('avx512'), '-mavx512f'));
    const codeOf = (name) => new RegExp(`^${name}:.*?End function`, 'ms').exec(assembly)[0];
    expect(codeOf('masks')).toMatch(/%zmm31/);
    expect(codeOf('plain')).not.toMatch(/mm(1[6-9]|[23]\d)/);
  });

  test("APX's registers are used, and pass the verifier", async () => {
    const route = routeFor(X86_64, newFolder());
    expect(await route.assemblyOf(await route.mirOf(program('x86'), '-mapxf -mavx2 -mbmi2'))).toMatch(/%r31/);
  });

  test('NEON tuples are refused by name', async () => {
    const route = routeFor(AARCH64, newFolder());
    const source = '#include <arm_neon.h>\nuint8x16_t f(uint8_t *p) { return vld3q_u8(p).val[1]; }';
    const mir = await route.mirOf(route.write('a.c', source));
    expect(() => allocateMir(mir)).toThrow(/NEON register tuples are not supported/);
  });
});
