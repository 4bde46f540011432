import { link, llvmTool, run } from '@spillway/bench/toolchain';
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

export const SOURCE = join(__dirname, 'programs', 'variables.c');
const GDB = 'gdb-multiarch';
export const testWithGdb = process.env.CI || !spawnSync(GDB, ['--version']).error ? test : test.skip;

/** What gdb shows at each stop, as a map from "stop:variable" to the value. */
export async function watch(machine, object) {
  const executable = await link(machine, object);
  const probes = [...(await run(llvmTool('llvm-nm'), [executable])).matchAll(/^(\w+) t probe\d+$/gm)];
  const [socket, script] = [`${object}.socket`, `${object}.gdb`];
  const breakpoints = probes.map(([, address]) => `break *0x${address}`);
  const loop = [
    'continue',
    'while $_isvoid($_exitcode)',
    'echo STOP\\n',
    'info args',
    'info locals',
    'continue',
    'end',
  ];
  writeFileSync(script, [`target remote ${socket}`, ...breakpoints, ...loop, ''].join('\n'));
  const emulator = spawn(machine.emulator, [...machine.emulatorFlags, '-g', socket, executable], { stdio: 'ignore' });
  try {
    while (!existsSync(socket) && emulator.exitCode === null) await setTimeout(10);
    const stops = (await run(GDB, ['-nx', '-batch', '-x', script, executable], 100)).split('STOP\n').slice(1);
    const shown = (text, stop) =>
      [...text.matchAll(/^(\w+) = (\d+)/gm)].map(([, name, value]) => [`${stop}:${name}`, value]);
    return new Map(stops.flatMap(shown));
  } finally {
    emulator.kill('SIGKILL');
  }
}

/** The variable's true value at that stop, and at the stops before and after it where the variable exists. */
function valuesAround(truth, key) {
  const history = [...truth].filter(([other]) => other.split(':')[1] === key.split(':')[1]);
  const index = history.findIndex(([other]) => other === key);
  return history.slice(Math.max(index - 1, 0), index + 2).map(([, value]) => value);
}

/** Holds what gdb shows of our build against an unoptimised one and greedy's, of which it must reach `share`. */
export function expectRightValues(name, { truth, greedy, ours }, share) {
  const countRight = (shown) => [...shown].filter(([key, value]) => truth.get(key) === value).length;
  if (process.env.SHOW_FIGURES) {
    console.log(
      `${name}, of ${truth.size}: ours ${countRight(ours)}/${ours.size}, greedy ${countRight(greedy)}/${greedy.size}`,
    );
  }
  // Before allocation, LLVM moves some assignments across the probes. Those show early or late with any allocator.
  const isExplained = ([key, value]) => greedy.get(key) === value || valuesAround(truth, key).includes(value);
  expect([...ours].filter((entry) => !isExplained(entry))).toEqual([]);
  expect(countRight(greedy)).toBeGreaterThan(100);
  expect(countRight(ours)).toBeGreaterThan(share * countRight(greedy));
}
