/** googletest with its own tests, from Debian's package, built by CMake as a user would. */
import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { dirname, resolve } from 'node:path';

export const GOOGLETEST_SOURCE = '/usr/src/googletest';
const FOLDER = 'dist/fuzz/googletest';

export interface GoogletestOptions {
  readonly spillway: string;
  readonly mock?: boolean;
}

/** Returns whether all went well. A second run goes on where the first stopped. */
export function testGoogletest({ spillway, mock }: GoogletestOptions): boolean {
  const compiler = (name: string): string => resolve(dirname(spillway), `spillway-${name}.js`);
  const settings = {
    CMAKE_C_COMPILER: compiler('cc'),
    CMAKE_CXX_COMPILER: compiler('c++'),
    CMAKE_CXX_FLAGS: '-O2 -w --spillway-verify',
    gtest_build_tests: 'ON',
    BUILD_GMOCK: mock ? 'ON' : 'OFF',
    gmock_build_tests: mock ? 'ON' : 'OFF',
  };
  const jobs = `-j${availableParallelism()}`;
  return [
    [
      'cmake',
      '-S',
      GOOGLETEST_SOURCE,
      '-B',
      FOLDER,
      '-GNinja',
      ...Object.entries(settings).map((pair) => `-D${pair.join('=')}`),
    ],
    ['cmake', '--build', FOLDER, jobs],
    ['ctest', '--test-dir', FOLDER, '--output-on-failure', jobs],
  ].every(([command, ...args]) => spawnSync(command, args, { stdio: 'inherit' }).status === 0);
}
