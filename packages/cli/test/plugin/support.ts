import { execute, languageOf, link, machines, buildWithClang, compileFlags } from '@spillway/bench/toolchain';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT, SUCCESS, useCommand } from '../command.js';

export const VERIFY = ['--spillway-verify', '-mllvm', '-verify-machineinstrs'];
export const programOf = (name) => join(__dirname, 'programs', name);

/** As `useCommand`, with one server for the file and a plugin that all test files share. */
export function usePlugin() {
  const env = { SPILLWAY_CACHE_DIR: join(ROOT, 'dist/plugin-cache'), SPILLWAY_SERVER_DIR: '' };
  beforeAll(() => void (env.SPILLWAY_SERVER_DIR = mkdtempSync(join(tmpdir(), 'spillway-server-'))));
  afterAll(() => {
    execFileSync(process.execPath, [command.bin, 'server', 'stop'], {
      env: { ...process.env, ...env },
      stdio: 'ignore',
    });
    rmSync(env.SPILLWAY_SERVER_DIR, { recursive: true, force: true });
  });
  const command = useCommand();
  const withEnv = (options = {}) => ({ ...options, env: { ...env, ...options.env } });
  const run = (args, options = {}) => command.run(args, withEnv(options));

  /** The build of each set of `variants` must print what clang's does at -O0, since greedy is sometimes wrong. */
  async function compare(target, source, flags = [], variants = [[]], checks = VERIFY, env = {}) {
    const machine = machines[target];
    const language = languageOf(source);
    const outputOf = async (object) => execute(machine, await link(machine, object, language));
    const expected = await outputOf(await buildWithClang(machine, source, command.path('clang.o'), [...flags, '-O0']));
    expect(expected).toMatch(/^([a-z ]+ [0-9a-f]{8}\n)+$/);
    for (const variant of variants) {
      const args = [...compileFlags(machine, [...flags, ...variant]), ...checks, '-c', source, '-o', 'ours.o'];
      expect(await run([language === 'c' ? 'cc' : 'c++', ...args], { env })).toMatchObject(SUCCESS);
      expect({ variant, output: await outputOf(command.path('ours.o')) }).toEqual({ variant, output: expected });
    }
  }

  return {
    ...command,
    run,
    compare,
    start: (args, options = {}) => command.start(args, withEnv(options)),
    runOther: (program, args, options = {}) => command.runOther(program, args, withEnv(options)),
  };
}
