import { edgeSite, InputError } from '@spillway/ir';
import { allocate } from '@spillway/pipeline';
import { join } from 'node:path';
import { describeWithToolchain } from '../../../tools/bench/test/with-toolchain.js';
import { AARCH64, I386, routeFor, RV64, X86_64 } from './route.js';
import { allocateMir, moduleOf, read, scratchFolders } from './support.js';

jest.setTimeout(120_000);

const PRELUDE = `int printf(const char *, ...);
#define KEEP __attribute__((noinline))
KEEP void use(volatile void *a, volatile void *b) { __asm__ volatile("" ::"r"(a), "r"(b) : "memory"); }
`;

/** A function whose frame needs a base pointer. */
const withBasePointer = (statement) => `KEEP int f(int n) {
  _Alignas(64) volatile int aligned[4] = {5};
  volatile int variable[n];
  variable[0] = 7;
  use(aligned, variable);
  ${statement};
  return aligned[0] + variable[0];
}
int main(int count, char **words) { printf("%d", f(count + 3)); }`;

const TEN = Array(10).fill('i64 1').join(', ');
const tailCall = (convention) => `declare ${convention} void @g(${TEN.replaceAll(' 1', '')})
define ${convention} void @f() {
  tail call ${convention} void @g(${TEN})
  ret void
}`;
const CASES = Array.from({ length: 16 }, (_, n) => `case ${n}: y = g(y * ${n + 2});`).join(' ');
const switchWith = (statement) => `int g(int); int f(int x, int y) { switch (x) { ${CASES} } ${statement}; return y; }`;
const INDIRECT_CALL = 'int f(int (*p)(void)) { return p() + 1; }';

test.each([
  ['thumbv7em-unknown-none-eabihf', /^in.mir:2:\d+: Thumb functions do not survive MIR text/],
  ['armv7-unknown-linux-gnueabi', /32-bit Arm functions do not survive/],
  ['avr', /AVR functions do not survive/],
  ['arm64-apple-macosx14', /Apple's systems do not survive/],
])('%s is refused by name', (triple, message) => {
  expect(() => allocateMir(moduleOf(triple, 'bb.0:'))).toThrow(message);
});

test('flags that llc cannot read go, and a label takes the place of nomerge before all other notes', () => {
  const output = allocateMir(
    moduleOf(
      'x86_64-linux',
      `bb.0:
       nomerge TRAP
       nomerge TRAP debug-location !2
       nomerge noconvergent CALL64pcrel32 @g, csr_64, debug-location !2 :: (load (s8))
       noconvergent CALL64pcrel32 @g, csr_64
       INLINEASM &"a = nomerge B", 1`,
    ),
  );
  expect(output.split('successors:\n')[1].split(/\s*\n\s*/, 5)).toEqual([
    '    TRAP pre-instr-symbol <mcsymbol .Lnomerge.f.0>',
    'TRAP pre-instr-symbol <mcsymbol .Lnomerge.f.1>, debug-location !2',
    'CALL64pcrel32 @g, csr_64, pre-instr-symbol <mcsymbol .Lnomerge.f.2>, debug-location !2 :: (load (s8))',
    'CALL64pcrel32 @g, csr_64',
    'INLINEASM &"a = nomerge B", 1',
  ]);
});

test('where the outliner runs, external symbols are declared once and named as globals', () => {
  const body = `bb.0:
    %0:gpr64 = MOVaddrEXT &data, &data :: (load (s8) from %ir."a &b")
    INLINEASM &"x &y", 1
    B &g, implicit %0`;
  const output = allocateMir(moduleOf('aarch64-linux', body, { attributes: 'minsize' }));
  expect(output.match(/declare .*/g)).toEqual(['declare void @g()', 'declare void @data()']);
  expect(output).toMatch(/@data, @data :: .*"a &b"\)\s+INLINEASM &"x &y", 1\s+B @g/);
});

test('a block that splits an edge within a call keeps the size of its call frame', () => {
  const body = `bb.0:
    successors: %bb.1, %bb.2
    liveins: $edi, $esi
    TEST32rr $esi, $esi, implicit-def $eflags
    %0:gr32 = COPY $edi
    JCC_1 %bb.2, 4, implicit $eflags
    bb.1 (call-frame-size 16):
    successors: %bb.2
    %0:gr32 = MOV32ri 1
    bb.2 (call-frame-size 16):
    RET 0, implicit %0`;
  const module = read(moduleOf('x86_64-linux', body));
  const { fn, write } = module.readFunction(0);
  const { allocation } = allocate(fn, module.target);
  const site = edgeSite(fn, 1);
  const edits = [...allocation.edits];
  edits.splice(allocation.editStart[site], 0, { kind: 'move', registerClass: 0, from: 0, to: 8 });
  const editStart = allocation.editStart.map((start, own) => start + Number(own > site));
  expect(write({ ...allocation, edits, editStart })).toContain('bb.3 (call-frame-size 16):');
});

describeWithToolchain('what MIR text loses', () => {
  const newFolder = scratchFolders();

  async function start(system, source, flags = '', llcFlags = undefined) {
    const route = routeFor(system, newFolder());
    const file = /^define /m.test(source) ? route.write('a.ll', source) : route.write('a.c', PRELUDE + source);
    return { ...route, mir: await route.mirOf(file, flags, llcFlags) };
  }

  test.each([
    ['split stacks', X86_64, INDIRECT_CALL, '-fsplit-stack'],
    ['asynchronous frames', X86_64, 'define swifttailcc void @f(ptr swiftasync %c) {\nret void\n}', ''],
    ['scalable vectors', AARCH64, 'void f(__SVInt8_t unused) { use(0, 0); }', '-march=armv8-a+sve'],
    ['scalable vectors', RV64, 'void f(__rvv_int8m1_t unused) { use(0, 0); }', '-march=rv64gcv'],
    ['llc -no-x86-call-frame-opt', I386, 'void f(int a) { printf("%d%d", a, 2); use(0, 0); }', '-Os', ''],
    ['tail calls that need more stack', X86_64, tailCall('tailcc'), ''],
    ['__builtin_setjmp', X86_64, withBasePointer('static void *b[5]; if (__builtin_setjmp(b)) use(0, 0)'), ''],
    ['destroyed by inline assembly', X86_64, withBasePointer('__asm__ volatile("" ::: "rbx")'), ''],
    ['thunks of -mretpoline', X86_64, INDIRECT_CALL, '-mretpoline'],
    ['-mspeculative-load-hardening', X86_64, INDIRECT_CALL, '-mspeculative-load-hardening'],
    ['thunks of -mlvi-cfi', X86_64, INDIRECT_CALL, '-mlvi-cfi'],
    ['several arrays', X86_64, 'void f(void) { _Alignas(64) char a[9], b[9]; use(a, b); }', '-fstack-protector'],
    ['stack probes', RV64, withBasePointer(''), '-fstack-clash-protection'],
    ['that the callee pops', AARCH64, tailCall('tailcc'), ''],
    ['move the stack pointer', AARCH64, tailCall('fastcc'), '', '-tailcallopt'],
    ["Windows' convention", AARCH64, '__attribute__((ms_abi)) void f(int a, ...) {}', ''],
    ['tagged stacks', AARCH64, withBasePointer(''), '-fsanitize=memtag-stack -march=armv8.5-a+memtag'],
    ['SME', AARCH64, '__arm_locally_streaming void f(void) {}', '-march=armv9-a+sme'],
    ['jump tables', AARCH64, switchWith('__asm__ volatile("nop")'), ''],
  ])('refusal %#: %s', async (name, system, source, flags, llcFlags = undefined) => {
    const { mir } = await start(system, source, flags, llcFlags);
    expect(() => allocateMir(mir)).toThrow(InputError);
    expect(() => allocateMir(mir)).toThrow(
      new RegExp(`^in.mir:\\d+:\\d+: \\w+: (?=.*do not survive MIR text).*${name}`),
    );
  });

  test.each([
    [X86_64, INDIRECT_CALL, '-mretpoline -mretpoline-external-thunk', /__x86_indirect_thunk_r11/],
    [AARCH64, switchWith(''), '', /JTI\d_0:\s+\.byte/],
    [AARCH64, switchWith(''), '-O0', /JTI\d_0:\s+\.(byte|hword)/],
  ])('the neighbour of a refusal works: %#', async (system, source, flags, code) => {
    const { mir, assemblyOf } = await start(system, source, flags);
    expect(await assemblyOf(mir)).toMatch(code);
  });

  test.each([X86_64, RV64, AARCH64])('calls marked nomerge stay apart on $triple', async (system) => {
    const source = `__attribute__((nomerge, noreturn)) void stop(void);
      void f(int *p) { if (p[0]) stop(); use(p, p); if (p[1]) stop(); }`;
    const { mir, assemblyOf } = await start(system, source);
    expect((await assemblyOf(mir)).match(/\tstop/g)).toHaveLength(2);
  });

  test('metadata that llc prints as an address is dropped', async () => {
    const { write, mirOf, assemblyOf } = routeFor(X86_64, newFolder());
    const mir = await mirOf(write('a.cpp', 'enum E { A, B }; char f(E *e) { return *e; }'), '-fstrict-enums');
    expect(mir).toContain('!range <0x');
    expect(await assemblyOf(mir)).toMatch(/mov\w+\s+\(%rdi\)/);
  });

  test('reading the flags does not overwrite locals', async () => {
    const source = `volatile long flags;
      KEEP long f(long a) { volatile long local = a; flags = __builtin_ia32_readeflags_u64(); return local; }
      int main(int count, char **words) { printf("%ld", f(count)); }`;
    const { mir, outputOf } = await start(X86_64, source);
    expect(await outputOf(mir)).toBe('1');
  });

  test('the base pointer is saved around a call that destroys it', async () => {
    const callee =
      'KEEP __attribute__((preserve_none)) void g(void) { __asm__ volatile("xor %%ebx, %%ebx" ::: "rbx"); }';
    const { mir, outputOf } = await start(X86_64, callee + withBasePointer('g()'));
    expect(await outputOf(mir)).toBe('12');
  });

  test.each([
    ['', X86_64],
    ['-g -fno-omit-frame-pointer', X86_64],
    ['-O0', X86_64],
    ['', I386],
    ['-fno-omit-frame-pointer', RV64],
    ['', AARCH64],
  ])('under the stack protector, arrays lie above other locals: %s %j', async (flags, system) => {
    const route = routeFor(system, newFolder());
    const mir = await route.mirOf(join(__dirname, 'programs/protected.c'), `-fstack-protector-strong ${flags}`);
    const expected = await route.expectedOutput();
    expect(expected).toMatch(/^111 111 111 /);
    expect(await route.outputOf(mir)).toBe(expected);
  });

  test.each([X86_64, AARCH64])('an overflow meets the canary before any slot on $triple', async (system) => {
    const source = `#include "${join(__dirname, 'programs/common.h')}"
      void exit(int);
      void __stack_chk_fail(void) { printf("caught"); exit(0); }
      KEEP void fill(volatile char *p, int n) { while (n--) p[n] = 1; }
      KEEP u32 f(int n) { char buffer[16]; BEGIN_PRESSURE fill(buffer, n); STIR_PRESSURE return PRESSURE_SUM; }
      int main(int count, char **words) { printf("%x", f(31 + count)); }`;
    const { mir, outputOf } = await start(system, source, '-fstack-protector -fno-omit-frame-pointer');
    expect(await outputOf(mir)).toBe('caught');
  });

  test('outlined code calls the right library functions', async () => {
    const body = '(long double *p) { p[0] = p[1] * p[2]; return p[3] / p[0]; }';
    const functions = [1, 2, 3, 4, 5, 6].map((n) => `long double f${n}${body}\nlong g${n}(long *p) { return ${n}; }`);
    const tails = [1, 2, 3, 4].map(
      (n) => `void h${n}(char *p, long n) { p[0] = ${n}; __builtin_memset(p + (n ^ 77) * 9 + 5, 3, n * 5 + 1); }`,
    );
    const { mir, assemblyOf } = await start(RV64, [...functions, ...tails].join('\n'), '-Oz');
    expect(allocateMir(mir)).not.toMatch(/ &(mem|__)/);
    expect(await assemblyOf(mir)).toMatch(/^OUTLINED_FUNCTION_\d+:(?:(?!End function).)*tail\s+memset/ms);
  });
});
