import { buildWithLlvm, compile, finish, llvmTool, machines, run } from '@spillway/bench/toolchain';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithToolchain } from '../../../tools/bench/test/with-toolchain.js';
import { expectRightValues, SOURCE, testWithGdb, watch } from './debugger.js';
import { allocateMir, scratchFolders } from './support.js';

function buildWithSpillway({ machine, folder, mir }) {
  const allocated = join(folder, 'allocated.mir');
  writeFileSync(allocated, allocateMir(readFileSync(mir, 'utf8')));
  return finish(machine, allocated);
}

describeWithToolchain('debug information', () => {
  const newFolder = scratchFolders();

  test.each(['rv32e', 'i386', 'x86-64'])(
    'does not change the code on %s',
    async (name) => {
      const codeWith = async (flags) => {
        const object = await buildWithSpillway(await compile(SOURCE, machines[name], newFolder(), flags));
        return (await run(llvmTool('llvm-objdump'), ['-s', '-j', '.text', object])).replace(object, '');
      };
      expect(await codeWith(['-g'])).toBe(await codeWith([]));
    },
    120_000,
  );

  testWithGdb.each(['rv32e', 'i386', 'x86-64'])(
    'shows gdb-multiarch most values, and none that the variable does not hold, on %s',
    async (name) => {
      const machine = machines[name];
      const shownBy = async (build, level) =>
        watch(machine, await build(await compile(SOURCE, machine, newFolder(), ['-g', level])));
      const truth = await shownBy(buildWithLlvm, '-O0');
      const greedy = await shownBy(buildWithLlvm, '-O2');
      const ours = await shownBy(buildWithSpillway, '-O2');
      expectRightValues(name, { truth, greedy, ours }, 0.8);
    },
    180_000,
  );
});
