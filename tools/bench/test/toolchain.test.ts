import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Builds } from '../src/builds.js';
import { findPrograms } from '../src/programs.js';
import { smallFile } from '../src/small-files.js';
import { linkWithStopwatch, timeFor } from '../src/stopwatch.js';
import { buildWithClang, execute, link, machines, measure } from '../src/toolchain/index.js';
import { describeWithToolchain } from './with-toolchain.js';

const X86 = `
  .intel_syntax noprefix
  push 0
  mov ecx, 100
1:add dword ptr [SP], 3
  lea eax, [SP + 4]
  nop dword ptr [SP]
  prefetcht0 [SP]
  dec ecx
  jnz 1b
  pop DX
  xor eax, eax
  ret`;

const RISCV = `
  li a0, 100
1:sw a0, -4(sp)
  lbu a1, -4(sp)
  slli a1, a1, 1
  addi a0, a0, -1
  bnez a0, 1b
  ret`;

const AARCH64 = `
  mov x0, 100
1:stp x0, x1, [sp, -16]
  subs x0, x0, 1
  b.ne 1b
  ret`;

const THUMB = `
  .syntax unified
  movs r0, #100
1:push {r4, r5, r6}
  pop {r4, r5, r6}
  subs r0, #1
  bne 1b
  bx lr`;

describeWithToolchain('the toolchain', () => {
  let folder;
  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'spillway-test-'))));
  afterEach(() => rmSync(folder, { recursive: true }));

  function write(name, text) {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  }
  const build = (target, name, text, flags = []) =>
    buildWithClang(machines[target], write(name, text), join(folder, 'main.o'), flags);

  test.each([
    ['i386', 605, 103, X86.replaceAll('SP', 'esp').replace('DX', 'edx')],
    ['x86-64', 605, 103, X86.replaceAll('SP', 'rsp').replace('DX', 'rdx')],
    ['rv32e', 502, 200, RISCV],
    ['rv64', 502, 200, RISCV],
    ['aarch64', 302, 100, AARCH64],
    ['cortex-m0', 402, 600, THUMB],
  ])(
    'counts exactly on %s',
    async (target, instructions, accesses, body) => {
      const text = `.globl main\n.type main, %function\nmain:${body}\n.size main, . - main\n`;
      expect(await measure(machines[target], await build(target, 'main.s', text))).toMatchObject({
        instructions,
        accesses,
      });
    },
    120_000,
  );

  test("gives each function's frame, and leaves the C library out", async () => {
    const text = '#include <stdio.h>\nint main(void) { char text[96]; return !puts(fgets(text, 1, stdin) ? "" : ""); }';
    const object = await build('x86-64', 'main.c', text, ['-fstack-size-section']);
    const { functions, frames, instructions } = await measure(machines['x86-64'], object);
    expect([Object.keys(functions), frames]).toEqual([['main'], 104]);
    expect(instructions).toBeLessThan(20);
  }, 120_000);

  test.each([
    ['cortex-m4', 'c', '#include <errno.h>\n#include <stdio.h>\nint main(void) { errno = 7; printf("%d", errno); }'],
    ['aarch64', 'c++', '#include <cstdio>\nint main() { try { throw 7; } catch (int n) { printf("%d", n); } }'],
  ])(
    'runs on %s with the library of %s',
    async (target, language, text) => {
      const object = await build(target, language === 'c' ? 'main.c' : 'main.cpp', text);
      expect(await execute(machines[target], await link(machines[target], object, language))).toBe('7');
    },
    120_000,
  );

  test('gives the same object from cached bitcode as in one step', async () => {
    const [source] = findPrograms([write('small.c', smallFile(8))]);
    const objectOf = async (fromSource) =>
      readFileSync(
        await new Builds({ cache: folder, compiler: '', level: 'Oz', fromSource }).greedy(source, 'rv32imc'),
      );
    expect(await objectOf(false)).toEqual(await objectOf(true));
  }, 120_000);

  test('times each call of main from the same variables and heap', async () => {
    const text = `#include <stdio.h>\n#include <stdlib.h>\nint set = 5, zero;
      int main(void) { printf("%d %d %p\\n", ++set, ++zero, malloc(9)); }`;
    const executable = await linkWithStopwatch(await build('x86-64', 'main.c', text), folder);
    expect((await timeFor(executable, 0.001)).output).toMatch(/^6 1 0x\w+$/);
  }, 120_000);
});
