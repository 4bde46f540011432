import type { MachineFunction, Target } from '@spillway/ir';
import { fromDraft, toDraft } from '@spillway/ir/internal';
import { isValid } from './random-instructions.js';
import { reductionsOf, tidy } from './reductions.js';

/** Applies the first reduction, from number `skip` on, that keeps the failure. */
function reduce(
  fn: MachineFunction,
  target: Target,
  fails: (candidate: MachineFunction) => boolean,
  skip: number,
): [smaller: MachineFunction, index: number] | undefined {
  let index = -1;
  for (const reduction of reductionsOf(toDraft(fn))) {
    if (++index < skip) continue;
    const draft = toDraft(fn);
    reduction(draft);
    tidy(draft);
    const candidate = fromDraft(draft);
    if (isValid(candidate, target) && fails(candidate)) return [candidate, index];
  }
  return undefined;
}

/** A valid function for which `fails` still holds, and from which no single block, instruction or constraint can go. */
export function shrink(
  fn: MachineFunction,
  target: Target,
  fails: (candidate: MachineFunction) => boolean,
): MachineFunction {
  for (let skip = 0; ;) {
    const step = reduce(fn, target, fails, skip);
    if (step) [fn, skip] = step;
    else if (skip > 0) skip = 0;
    else return fn;
  }
}
