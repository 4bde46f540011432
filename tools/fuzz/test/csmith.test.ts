import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { describeWithToolchain } from '../../bench/test/with-toolchain.js';
import { csmithCase } from '../src/csmith.js';

// Csmith leaves a file in its working folder, even when it only prints help.
const hasCsmith = spawnSync('csmith', ['--help'], { cwd: tmpdir() }).error === undefined;
if (!hasCsmith && !process.env.CI) console.warn('Csmith is not installed, so its campaign is not tested.');

describeWithToolchain('the Csmith campaign', () => {
  (hasCsmith || process.env.CI ? test : test.skip)(
    "a program prints what greedy's build prints",
    async () => {
      const outcome = await csmithCase(5, {
        targets: ['i386'],
        levels: ['O1'],
        presets: ['jit', 'balanced'],
        cflags: [],
      });
      expect(outcome).toBe('passed');
    },
    120_000,
  );
});
