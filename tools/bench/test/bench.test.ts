import { allocate } from '@spillway/pipeline';
import { findTarget } from '@spillway/target-descriptions';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { shapes } from '../src/growth/shapes.js';
import { allocatorSeconds } from '../src/sections/speed.js';
import { llvmTool, machines, measure, run } from '../src/toolchain/index.js';
import { describeWithToolchain } from './with-toolchain.js';

test("sums only the allocator's passes of llc's report", () => {
  const report = `
   0.0063 ( 13.7%)   0.0042 ( 24.3%)   0.0105 ( 16.6%)   0.5000 ( 16.7%)  Greedy Register Allocator #2
   0.0011 (  2.3%)   0.0011 (  1.7%)   0.2500 (  1.7%)  Live Interval Analysis
   0.0007 (  1.5%)   0.0000 (  0.0%)   0.0007 (  1.1%)   0.0007 (  1.1%)  Register Coalescer`;
  expect(allocatorSeconds(report)).toBe(0.75);
});

test.each(Object.keys(shapes))('the shape "%s" has the size asked for, and needs spills', (name) => {
  const target = findTarget('rv32e');
  const fn = shapes[name](target, 2000);
  expect(Math.abs(fn.instructionCount - 2000)).toBeLessThan(110);
  expect(allocate(fn, target, { preset: 'jit' }).stats.edits.reloads).toBeGreaterThan(0);
});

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

describeWithToolchain('counting', () => {
  test.each([
    ['i386', X86.replaceAll('SP', 'esp').replace('DX', 'edx'), 605, 103],
    ['x86-64', X86.replaceAll('SP', 'rsp').replace('DX', 'rdx'), 605, 103],
    ['rv32e', RISCV, 502, 200],
    ['rv32imac', RISCV, 502, 200],
  ])(
    '%s is exact',
    async (name, body, instructions, accesses) => {
      const folder = mkdtempSync(join(tmpdir(), 'spillway-test-'));
      const [source, object] = [join(folder, 'main.s'), join(folder, 'main.o')];
      try {
        writeFileSync(source, `.globl main\n.type main, @function\nmain:${body}\n.size main, . - main\n`);
        await run(llvmTool('clang'), [...machines[name].clangFlags, '-c', source, '-o', object]);
        expect(await measure(machines[name], object)).toMatchObject({ instructions, accesses });
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
    120_000,
  );
});
