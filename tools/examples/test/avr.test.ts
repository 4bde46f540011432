import { presetNames } from '@spillway/pipeline';
import { spawnSync } from 'node:child_process';
import { SUCCESS, useCommand } from '../../../packages/cli/test/command.js';
import { pathOf } from './support.js';

const spillway = useCommand();

const flagsFor = (program, level) => [
  ...['--target=avr', '-mmcu=atmega328p', level, '-o', 'program.elf'],
  ...[program, 'main'].map((name) => pathOf(`avr/programs/${name}.c`)),
];

async function verdict() {
  const simulate = ['20', 'simavr', '-m', 'atmega328p', '-f', '16000000', 'program.elf'];
  const { stdout, stderr } = await spillway.runOther('timeout', simulate);
  return /right|wrong/.exec(stdout + stderr)?.[0];
}

const isReady = ['clang-22', 'simavr', 'avr-gcc'].every((tool) => !spawnSync(tool, ['--help']).error);
if (!isReady) process.stderr.write('The AVR example needs: apt-get install clang-22 simavr avr-libc gcc-avr\n');
const describeAvr = isReady || process.env.CI ? describe : describe.skip;

describeAvr.each(['arithmetic', 'pointers', 'calls', 'pressure'])('%s.c under simavr', (program) => {
  test.each([...presetNames.map((preset) => [preset, '-Os']), ['balanced', '-O0']])('%s %s', async (preset, level) => {
    const own = [`--spillway-target=${pathOf('avr')}`, `--spillway-preset=${preset}`, '--spillway-no-server'];
    expect(
      await spillway.run(['cc', ...own, '-mllvm', '-verify-machineinstrs', ...flagsFor(program, level)]),
    ).toMatchObject(SUCCESS);
    expect(await verdict()).toBe('right');
  });

  // With LLVM 22's default allocator, calls.c computes a wrong result and pressure.c fails the verifier.
  test("clang's own build", async () => {
    const allocator = program === 'calls' ? ['-mllvm', '-regalloc=basic'] : [];
    expect(await spillway.runOther('clang-22', [...allocator, ...flagsFor(program, '-Os')])).toMatchObject(SUCCESS);
    expect(await verdict()).toBe('right');
  });
});
