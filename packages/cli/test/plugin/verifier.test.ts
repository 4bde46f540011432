import { compileFlags, machines } from '@spillway/bench/toolchain';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { describeWithToolchain } from '../../../../tools/bench/test/with-toolchain.js';
import { Command } from '../../../llvm-mir/src/binary/commands.js';
import { SUCCESS } from '../command.js';
import { programOf, usePlugin } from './support.js';

const { bin, path, read, run, runOther, write } = usePlugin();

/** Spillway's own checker lets the fault through, and the verifier stops it. */
async function expectCaught(spillway, target, args, cause) {
  const build = (...more) =>
    runOther(process.execPath, [
      spillway,
      'cc',
      '--spillway-no-server',
      ...compileFlags(machines[target], args),
      ...more,
    ]);
  expect(await build('-c', '-o', 'unverified.o')).toMatchObject(SUCCESS);
  const { status, stderr } = await build('--spillway-verify', '-c', '-o', 'verified.o');
  expect(stderr).toMatch(/internal fault in \w+: the emitted code is wrong: %bb\.\d+/);
  expect(stderr).toMatch(cause);
  expect([status, existsSync(path('verified.o'))]).toEqual([1, false]);
}

function replaced(text, pattern, replacement) {
  expect(pattern.test(text)).toBe(true);
  return text.replace(pattern, replacement);
}

describeWithToolchain('--spillway-verify', () => {
  // Each fault is code at the head of a method of the bundle, whose first parameter is $1.
  test.each([
    [
      'a call that destroys nothing',
      ['withMask', 'return this.intern(this.widestValue.map(() => 0));'],
      ['rv32e', programOf('../../programs/calls.c')],
      /is not what was sent/,
    ],
    [
      'a fold that is too wide',
      ['home', 'if (this.opcode($1).isPlainLoad) return { size: 16, alignment: 16 };'],
      ['x86-64', programOf('narrow-constants.c')],
      /it reads 16 bytes of a constant of [48]/,
    ],
    [
      'a lost half of a pair',
      [
        'writeEdit',
        `const own = this.allocation.edits[$1], { map, target } = this.listing;
         if (own.kind === 'store' && target.classes[own.registerClass].units === 2)
           return this.insertions.add(${Command.Store}, map.carrying(own.from, 4, 1), 4, this.slots.of(own.to));`,
      ],
      ['cortex-m4', programOf('mixed-widths.c'), '-mcpu=cortex-m7', '-mfpu=fpv5-d16'],
      /byte [4-7] of operand \d is not what was sent/,
    ],
  ])('catches %s in the lowering', async (_, [method, fault], [target, ...args], cause) => {
    cpSync(dirname(bin), path('faulty'), { recursive: true });
    rmSync(path('faulty/command.cache'));
    write('faulty/package.json', '{ "type": "module" }');
    const head = new RegExp(`\\b${method}\\(\\s*(\\w+)[\\w,\\s]*\\)\\s*\\{`, 'g');
    write('faulty/command.cjs', replaced(read('faulty/command.cjs'), head, `$&{${fault}}`));
    await expectCaught(path('faulty/spillway.js'), target, args, cause);
  });

  test.each([
    [
      'destroyed flags',
      [/"\{to\} = tLDRpci \{constant\}, 14, \$noreg"/, '"{to}, $$cpsr = tMOVi8 0, 14, $$noreg"'],
      ['cortex-m0', programOf('carries.c')],
      /is not what was sent.*see .*\$cpsr = tMOVi8/,
    ],
    [
      'another sum',
      [/(LEA32r \{first\}), 1,/g, '$1, 2,'],
      ['i386', programOf('../../../../llvm-mir/test/programs/x86.c'), '-O1'],
      /another sum than the/,
    ],
  ])('catches %s in a description', async (_, [pattern, replacement], [target, ...args], cause) => {
    const { stdout: table } = await run(['targets', target, '--json']);
    write('faulty.mjs', `export default ${replaced(table, pattern, replacement)};`);
    await expectCaught(bin, target, [...args, '--spillway-target=./faulty.mjs'], cause);
  });

  test('is refused where there is no plugin to do it', async () => {
    const args = ['cc', '--spillway-verify', '-c', programOf('masks.c')];
    expect(await run(args, { env: { SPILLWAY_ROUTE: 'text' } })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('needs the plugin'),
    });
  });
});
