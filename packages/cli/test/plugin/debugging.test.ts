import { buildWithClang, compileFlags, llvmTool, machines } from '@spillway/bench/toolchain';
import { describeWithToolchain } from '../../../../tools/bench/test/with-toolchain.js';
import { expectRightValues, SOURCE, testWithGdb, watch } from '../../../llvm-mir/test/debugger.js';
import { SUCCESS } from '../command.js';
import { usePlugin, VERIFY } from './support.js';

const { path, run, runOther } = usePlugin();

async function build(machine, flags) {
  expect(await run(['cc', ...compileFlags(machine, flags), ...VERIFY, '-c', SOURCE, '-o', 'ours.o'])).toMatchObject(
    SUCCESS,
  );
  return path('ours.o');
}

describeWithToolchain('debug information through the plugin', () => {
  describe.each(['rv32e', 'i386', 'x86-64'])('%s', (name) => {
    const machine = machines[name];

    test('does not change the code', async () => {
      const codeWith = async (flags) =>
        (await runOther(llvmTool('llvm-objdump'), ['-s', '-j', '.text', await build(machine, flags)])).stdout;
      expect(await codeWith(['-g'])).toBe(await codeWith([]));
    });

    testWithGdb(
      'shows gdb as many values as greedy does, within 5%, and none that the variable does not hold',
      async () => {
        const truth = await watch(machine, await buildWithClang(machine, SOURCE, path('truth.o'), ['-g', '-O0']));
        const greedy = await watch(machine, await buildWithClang(machine, SOURCE, path('greedy.o'), ['-g']));
        const ours = await watch(machine, await build(machine, ['-g']));
        expectRightValues(name, { truth, greedy, ours }, 0.95);
      },
    );
  });
});
