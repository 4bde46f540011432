/** llvm-stress makes IR of odd types that no front end would. It cannot be run, so the verifiers judge it. */
import { llvmTool, run, ToolFailure } from '@spillway/bench/toolchain';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Outcome } from './campaign.js';
import {
  attempt,
  buildFor,
  CLANG,
  compile,
  describeBuild,
  inScratch,
  MACHINE_VERIFIER,
  spillwayFor,
  type BuildOptions,
} from './compiler.js';
import { gistOf } from './differential.js';

const INSTRUCTIONS = 150;
/** The optimiser would fold nearly all of it away. */
const FLAGS = ['-Xclang', '-disable-llvm-passes', ...MACHINE_VERIFIER];

export function stressCase(seed: number, options: BuildOptions): Promise<Outcome> {
  const build = buildFor(seed, { ...options, cflags: [...FLAGS, ...options.cflags] });
  return inScratch(async (folder) => {
    const [source, object] = [join(folder, 'module.ll'), join(folder, 'module.o')];
    await run(llvmTool('llvm-stress'), [`-seed=${seed}`, `-size=${INSTRUCTIONS}`, '-o', source]);
    const spillway = await spillwayFor(build.preset, options);
    const ours = await attempt(() => compile(spillway, build, source, object));
    if (!(ours instanceof ToolFailure)) return 'passed';
    const greedy = await attempt(() => compile(CLANG, build, source, object));
    if (greedy instanceof ToolFailure && gistOf(greedy.message) === gistOf(ours.message))
      return 'passed over (fails in the same way with greedy)';
    return { message: `${describeBuild(build)}: ${ours.message}`, files: { '.ll': readFileSync(source, 'utf8') } };
  });
}
