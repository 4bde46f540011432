import { readInput } from '../io/read-input.js';
import { checkDistinct, checkWritable, writeOutputs } from '../io/write-outputs.js';
import { resolveTarget } from '../targets/resolve-target.js';
import { allocateInput, type AllocateFlags } from './allocate-input.js';
import { allocateLargeInput, mayFillHeap } from './large-input.js';

export async function runAllocate(path: string, flags: AllocateFlags): Promise<void> {
  const takesStandardOutput =
    flags.summary || flags.stats === '-' || flags.report === '-' || flags.exportProblem === '-';
  const outputPath = flags.output ?? (takesStandardOutput ? undefined : '-');
  const outputPaths = [outputPath, flags.stats, flags.report, flags.exportProblem].filter(
    (output) => output !== undefined,
  );
  outputPaths.forEach(checkWritable);
  checkDistinct(path, flags.summary ? [...outputPaths, '-'] : outputPaths);

  const target = flags.target === undefined ? undefined : await resolveTarget(flags.target);
  const run = { input: await readInput(path), target, outputPath, flags };
  await writeOutputs(await ((await mayFillHeap(run.input)) ? allocateLargeInput(run) : allocateInput(run)));
}
