import type { MachineFunction, Target } from '@spillway/ir';
import { allocateFunctions, resolveOptions } from '@spillway/pipeline';
import type { AllocatedFunction, NamedOptions, PipelineEvent } from '@spillway/pipeline';
import { lastValueFrom, of } from 'rxjs';

/** Every function of the command and of the server goes this way, on whichever thread. */
export async function runPipeline(
  fn: MachineFunction,
  target: Target,
  options: NamedOptions,
  listen?: (event: PipelineEvent) => void,
): Promise<AllocatedFunction> {
  const pipeline = allocateFunctions(target, {
    ...(await resolveOptions(options)),
    events: listen && { next: listen },
  });
  return lastValueFrom(of(fn).pipe(pipeline));
}
