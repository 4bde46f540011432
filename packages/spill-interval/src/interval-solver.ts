import { type Condition, type ExactSolver, defineExactSolver, type Overload } from '@spillway/spill-problem';

interface IntervalMethod {
  readonly name: string;
  readonly alsoRequires: readonly Condition[];
  readonly chooseOptimally: (overload: Overload) => Int32Array;
  /** How often it goes over the intervals. Presolve pays only for a method that does so more than once. */
  readonly passes?: (overload: Overload) => number;
}

/** An exact solver for a basic block without holes, each pass of which takes O(n log n). */
export function intervalSolver({ name, alsoRequires, chooseOptimally, passes }: IntervalMethod): ExactSolver {
  return defineExactSolver({
    name,
    requires: ['basic-block', 'no-holes', ...alsoRequires],
    presolve: passes && 'parts',
    keepsNothing: true,
    choose: (overload) => ({ fates: chooseOptimally(overload), bound: Infinity }),
    estimateWork(overload): number {
      const size = overload.rowCount + overload.candidateCount;
      return size * Math.log2(2 + size) * (passes?.(overload) ?? 1);
    },
  });
}
