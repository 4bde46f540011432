import { buildWithLlvm, compile, execute, finish, link, machines, mirTextMachines } from '@spillway/bench/toolchain';
import { join } from 'node:path';
import { describeWithToolchain } from '../../../tools/bench/test/with-toolchain.js';
import { SUCCESS, useCommand } from './command.js';

const { path, run } = useCommand();

const PROGRAMS = ['integers', 'calls', 'floats', 'control'];
const MAIN_TARGETS = ['rv32e', 'rv32i', 'i386', 'x86-64'];

async function compare(name, machine, presets, cflags = []) {
  const program = await compile(join(__dirname, 'programs', `${name}.c`), machine, path('.'), cflags);
  const outputOf = async (object) => execute(machine, await link(machine, object));
  const expected = await outputOf(await buildWithLlvm(program));
  expect(expected).toMatch(/^([a-z ]+ [0-9a-f]{8}\n){3,}$/);
  for (const preset of presets) {
    const allocated = path(`${preset}.mir`);
    expect(await run(['allocate', program.mir, '-o', allocated, '--preset', preset])).toMatchObject(SUCCESS);
    expect({ preset, output: await outputOf(await finish(machine, allocated)) }).toEqual({ preset, output: expected });
  }
}

describeWithToolchain("C programs print what greedy's build prints", () => {
  describe.each(mirTextMachines)('%s', (target) => {
    const presets = MAIN_TARGETS.includes(target) ? ['jit', 'balanced', 'aggressive'] : ['balanced'];
    test.each(PROGRAMS)('%s', (name) => compare(name, machines[target], presets));
  });

  describe.each(MAIN_TARGETS)('%s with', (target) => {
    test.each([
      ['-g', 'integers'],
      ['-fPIC', 'control'],
      ['-Os', 'floats'],
      ['-O0', 'calls'],
    ])('%s', (flag, name) => compare(name, machines[target], ['balanced'], [flag]));
  });
});
