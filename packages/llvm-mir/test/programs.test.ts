import { buildWithLlvm, compile, execute, finish, link, machines } from '@spillway/bench/toolchain';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithToolchain } from '../../../tools/bench/test/with-toolchain.js';
import { allocateMir, scratchFolders } from './support.js';

const CASES = [
  ['subregisters', 'i386', ''],
  ['subregisters', 'x86-64', ''],
  ['subregisters', 'x86-64', '-Os -mbmi2 -fno-omit-frame-pointer'],
  ['floats', 'i386', '-fPIC'],
  ['floats', 'x86-64', ''],
  ['floats', 'x86-64', '-mavx2'],
  ['floats', 'ilp32f', ''],
  ['floats', 'ilp32d', ''],
  ['frames', 'i386', '-fPIC -fstack-protector-all'],
  ['frames', 'x86-64', ''],
  ['frames', 'rv32emc', ''],
  ['frames', 'rv32imac', '-fPIC -ffixed-x18'],
  ['x86', 'i386', '-fPIC'],
  ['x86', 'x86-64', '-fPIC'],
];

describeWithToolchain('C programs print the same as with greedy', () => {
  const newFolder = scratchFolders();

  test.each(CASES)(
    '%s.c on %s %s',
    async (name, machineName, flags) => {
      const machine = machines[machineName];
      const source = join(__dirname, 'programs', `${name}.c`);
      const program = await compile(source, machine, newFolder(), flags.split(' ').filter(Boolean));
      const expected = await execute(machine, await link(machine, await buildWithLlvm(program)));
      expect(expected).toMatch(/^[\da-f]+ /);
      for (const preset of ['jit', 'balanced']) {
        const allocated = join(program.folder, `${preset}.mir`);
        writeFileSync(allocated, allocateMir(readFileSync(program.mir, 'utf8'), preset));
        expect(await execute(machine, await link(machine, await finish(machine, allocated)))).toBe(expected);
      }
    },
    120_000,
  );
});
